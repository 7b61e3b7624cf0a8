// The families that are drawn from gammas and normals.

export { betaBlock, betaFill, betaPoint } from "./families/beta";
export { cauchyBlock, cauchyFill, cauchyPoint } from "./families/cauchy";
export { gammaBlock, gammaFill, gammaPoint } from "./families/gamma";
export { halfCauchyBlock, halfCauchyFill, halfCauchyPoint } from "./families/half-cauchy";
export { halfStudentTBlock, halfStudentTFill, halfStudentTPoint } from "./families/half-student-t";
export { inverseGammaBlock, inverseGammaFill, inverseGammaPoint } from "./families/inverse-gamma";
export { logNormalBlock, logNormalFill, logNormalPoint } from "./families/log-normal";
export { pertBlock, pertFill, pertPoint } from "./families/pert";
export { studentTBlock, studentTFill, studentTPoint } from "./families/student-t";
