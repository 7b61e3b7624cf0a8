export { boxFill } from "./box";
export { mixtureBlock, mixtureFill, mixturePoint } from "./mixture";
export {
  multivariateNormalBlock,
  multivariateNormalFill,
  multivariateNormalPoint,
} from "./multivariate-normal";
export {
  multivariateStudentTBlock,
  multivariateStudentTFill,
  multivariateStudentTPoint,
} from "./multivariate-student-t";
export { productBlock, productFill, productPoint } from "./product";
