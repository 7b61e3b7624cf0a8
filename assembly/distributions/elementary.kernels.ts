export { exponentialBlock, exponentialFill, exponentialPoint } from "./exponential";
export { geometricBlock, geometricFill, geometricPoint } from "./geometric";
export { gumbelBlock, gumbelFill, gumbelPoint } from "./gumbel";
export { laplaceBlock, laplaceFill, laplacePoint } from "./laplace";
export { logisticBlock, logisticFill, logisticPoint } from "./logistic";
export { paretoBlock, paretoFill, paretoPoint } from "./pareto";
export { triangularBlock, triangularFill, triangularPoint } from "./triangular";
export { weibullBlock, weibullFill, weibullPoint } from "./weibull";
