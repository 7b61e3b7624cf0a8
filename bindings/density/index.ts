export { type DensityHandle, registerDensity } from "./handle.js";
export type { Point, PointLike } from "./point.js";
export type { Proposal, Sampler } from "./proposal.js";
export type { TableDensity } from "./table-density.js";
export type { Target } from "./target.js";
