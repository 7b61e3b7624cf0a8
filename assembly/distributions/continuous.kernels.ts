export { cauchyBlock, cauchyFill, cauchyPoint } from "./cauchy";
export { exponentialBlock, exponentialFill, exponentialPoint } from "./exponential";
export { gammaBlock, gammaFill, gammaPoint } from "./gamma";
export { normalBlock, normalFill, normalPoint } from "./normal";
export { studentTBlock, studentTFill, studentTPoint } from "./student-t";
export { uniformBlock, uniformFill, uniformPoint } from "./uniform";
