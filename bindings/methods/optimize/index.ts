export {
  type AnnealMethod,
  type AnnealOptions,
  type AnnealSettings,
  type AnnealStateOptions,
  anneal,
} from "./anneal.js";
export type { LaplaceOptions } from "./mode/laplace.js";
export type { Mode, OptimizeResult } from "./mode/result.js";
export {
  type FittedValues,
  type OptimizeMethod,
  type OptimizeModelOptions,
  type OptimizeOptions,
  optimize,
} from "./optimize.js";
export type { AnnealResult, AnnealTrace } from "./result.js";
export type { Schedule } from "./schedule.js";
