export { posteriorBlock, posteriorPoint } from "./posterior";
export { siteSweeps } from "./sites";
export { sliceSweeps, tuneSlices } from "./slice";
export { splitLogs, temper } from "./tempering";
