// Functions of uncertain inputs: their distributions, and which inputs matter.
export type { CopulaOptions, RankCorrelation } from "./copula/correlations.js";
export { Simulation } from "./result.js";
export type { Sensitivity } from "./sensitivity.js";
export { type Simulate, type SimulateOptions, type SimulationFor, simulate } from "./simulate.js";
export { type SobolIndicesMethod, type SobolOptions, sobolIndices } from "./sobol-indices.js";
export { type SobolIndex, SobolIndices } from "./sobol-result.js";
export type { ToleranceTarget } from "./stopping.js";
export { SimulationSummary } from "./summary.js";
export type * from "./types.js";
