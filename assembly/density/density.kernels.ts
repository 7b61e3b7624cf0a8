export { drawPoints, logDensities } from "./table";
