export { betaBlock, betaFill, betaPoint } from "./beta";
export { cauchyBlock, cauchyFill, cauchyPoint } from "./cauchy";
export { gammaBlock, gammaFill, gammaPoint } from "./gamma";
export { halfCauchyBlock, halfCauchyFill, halfCauchyPoint } from "./half-cauchy";
export { inverseGammaBlock, inverseGammaFill, inverseGammaPoint } from "./inverse-gamma";
export { studentTBlock, studentTFill, studentTPoint } from "./student-t";
