export { compareModels, type ModelComparison } from "./compare.js";
export { type LooOptions, loo } from "./loo.js";
export { LooResult } from "./result.js";
