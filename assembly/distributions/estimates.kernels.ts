// The families that are stated by estimates or by data.

export { metalogBlock, metalogFill, metalogPoint } from "./derived/metalog";
export { discreteBlock, discreteFill, discretePoint } from "./families/discrete";
export { logUniformBlock, logUniformFill, logUniformPoint } from "./families/log-uniform";
