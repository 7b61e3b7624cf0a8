// The kernels that compiled graphs import, each named as the operation that it does. @wasmOnly

export { betaBinomialTail, betaBinomialTailSlope } from "../distributions/families/beta-binomial-tail";
export {
  betaNegativeBinomialTail,
  betaNegativeBinomialTailSlope,
} from "../distributions/families/beta-negative-binomial-tail";
export { hypergeometricTail, logHypergeometricMass } from "../distributions/families/hypergeometric-tail";
export { exp, expm1 } from "../math/exp";
export { matmul, matmulTransposed, sparseMatmul, transpose } from "../math/linear/products";
export { absorbRows, choleskyAdjoint, choleskyFactor, solve } from "../math/linear/triangular";
export { log, log1p } from "../math/log";
export { betaTail, betaTailSlope } from "../math/special/beta-tail-slopes";
export { gammaTail, gammaTailSlope } from "../math/special/gamma-tail-slopes";
export { betaGap, devianceOfGap, productLess } from "../math/special/saddle-point";
export { logScaledFactorial, scaledFactorialSlope } from "../math/special/scaled-factorial";
export { logMillsRatio, skewNormalTail } from "../math/special/skew-normal-tail";
export {
  logScaledBessel,
  scaledBesselSlope,
  vonMisesArc,
  vonMisesArcSlope,
} from "../math/special/von-mises-integrals";
export { cos, sin } from "../math/trig";
export { cosines, exponentials, sines } from "./elementary";
export { largest, scatter, sumLog } from "./reductions";
export {
  arctangent,
  digamma,
  inverseMillsRatio,
  logGammaOrNaN,
  logNormalCdf,
  millsRatios,
  normalQuantile,
  normalQuantileOfLog,
  power,
  tanh,
} from "./special";
export { strongCholeskyAdjoint, strongMatmul, strongSolve } from "./strong-zeros";
