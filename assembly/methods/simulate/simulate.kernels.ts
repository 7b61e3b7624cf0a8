// The kernels of `simulate`: they correlate normal scores, and turn them into values of the inputs.
export { correlateScores, scaleToStudentT } from "./copula";
export { curveValues } from "./curves";
export { stepValues } from "./score-tables";
