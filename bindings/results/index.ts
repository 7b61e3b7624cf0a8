// What `fermiac` exports of the result classes. Samplers make them, and users may test for them with `instanceof`.
export { type ChainEstimate, Chains } from "./chains.js";
export { Draws, type Estimate, type Quantity, type TidyRow } from "./draws.js";
export { type DrawsFromOptions, type DrawsTable, drawsFrom } from "./draws-from.js";
export type {
  Band,
  ConfidenceOptions,
  IntervalEstimate,
  ProbabilityOptions,
  TailMeanOptions,
} from "./estimates.js";
export type { Bin, HistogramOptions } from "./histogram.js";
export { ImportanceResult, type WeightedEstimate } from "./importance-result.js";
export { IndependentDraws } from "./independent-draws.js";
export type { KernelDensity, KernelDensityOptions } from "./kernel-density.js";
export type { Draw } from "./named-point.js";
export type { Outcome, Prediction } from "./prediction.js";
export { RejectionResult } from "./rejection-result.js";
export { Sample } from "./sample.js";
export type { SavedDraws } from "./saved.js";
export type { Parameter } from "./table.js";
