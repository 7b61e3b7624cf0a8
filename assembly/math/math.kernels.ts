export { cholesky, invertLower } from "./cholesky";
export { expEach, logEach, sinCosEach } from "./each";
