// The kernels of `bootstrap`.
export { fillIndices, resampleValues } from "./resample";
