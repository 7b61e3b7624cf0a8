export { boxFill } from "./box";
export { mixtureBlock, mixtureFill, mixturePoint } from "./mixture";
export {
  multivariateNormalBlock,
  multivariateNormalFill,
  multivariateNormalPoint,
} from "./multivariate-normal";
