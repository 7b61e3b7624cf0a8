export { halfNormalBlock, halfNormalFill, halfNormalPoint } from "./half-normal";
export { logNormalBlock, logNormalFill, logNormalPoint } from "./log-normal";
export { normalBlock, normalFill, normalPoint } from "./normal";
export { uniformBlock, uniformFill, uniformPoint } from "./uniform";
