export { type GibbsOptions, gibbs } from "./gibbs.js";
export type { GibbsBlock } from "./gibbs-blocks.js";
export { parallelTempering, type TemperedChains, type TemperingOptions } from "./parallel-tempering.js";
export { type SliceOptions, slice } from "./slice.js";
export type { Ladder, TemperingDetails } from "./tempering-report.js";
