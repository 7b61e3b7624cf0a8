// The families that few programs use. They are kept apart, so that the common ones load quickly.

export {
  asymmetricLaplaceBlock,
  asymmetricLaplaceFill,
  asymmetricLaplacePoint,
} from "./families/asymmetric-laplace";
export {
  betaNegativeBinomialBlock,
  betaNegativeBinomialFill,
  betaNegativeBinomialPoint,
} from "./families/beta-negative-binomial";
export {
  dirichletMultinomialBlock,
  dirichletMultinomialFill,
  dirichletMultinomialPoint,
} from "./families/dirichlet-multinomial";
export { exGaussianBlock, exGaussianFill, exGaussianPoint } from "./families/ex-gaussian";
export { frechetBlock, frechetFill, frechetPoint } from "./families/frechet";
export { hypergeometricBlock, hypergeometricFill, hypergeometricPoint } from "./families/hypergeometric";
export { logLogisticBlock, logLogisticFill, logLogisticPoint } from "./families/log-logistic";
export { lomaxBlock, lomaxFill, lomaxPoint } from "./families/lomax";
export { skewNormalBlock, skewNormalFill, skewNormalPoint } from "./families/skew-normal";
export { vonMisesBlock, vonMisesFill, vonMisesPoint } from "./families/von-mises";
export { wishartBlock, wishartFill, wishartPoint } from "./families/wishart";
