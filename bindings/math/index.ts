// The mathematical functions that the package exports.
export { correlation, median, quantile, sd } from "./descriptive.js";
export { vectorExp, vectorLog, vectorSinCos } from "./elementary.js";
export { logSumExp, normalizeLogWeights } from "./log-weights.js";
export { covariance, effectiveSampleSize, mean, sum, variance } from "./moments.js";
