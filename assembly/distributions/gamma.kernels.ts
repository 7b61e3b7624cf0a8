export { betaBlock, betaFill, betaPoint } from "./beta";
export { gammaBlock, gammaFill, gammaPoint } from "./gamma";
export { inverseGammaBlock, inverseGammaFill, inverseGammaPoint } from "./inverse-gamma";
export { studentTBlock, studentTFill, studentTPoint } from "./student-t";
