// The normal, the half-normal and the uniform. The commonest imports load this module, so keep it small.

export { halfNormalBlock, halfNormalFill, halfNormalPoint } from "./families/half-normal";
export { normalBlock, normalFill, normalPoint } from "./families/normal";
export { uniformBlock, uniformFill, uniformPoint } from "./families/uniform";
