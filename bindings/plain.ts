// Everything that runs on both engines. Built without WebAssembly, this is `fermiac/plain`.

export { FermiacError, type Warning } from "./core/errors.js";
export * from "./distributions/density/index.js";
export * from "./distributions/derived/index.js";
export { Distribution } from "./distributions/distribution.js";
export type { WishartParameters } from "./distributions/families/wishart.js";
export * from "./distributions/index.js";
export type { RateOrScale } from "./distributions/rate-or-scale.js";
export type { MeanAndSd, Percentiles, Stated } from "./distributions/stated.js";
export { type Support, UnivariateDistribution } from "./distributions/univariate.js";
export type { Output, Values } from "./engine/arrays.js";
export { type EngineInfo, engineInfo, init } from "./engine/init.js";
export { WasmBuffer } from "./engine/wasm-buffer.js";
export { fromJSON } from "./from-json.js";
export type { Matrix } from "./math/covariance.js";
export * from "./math/index.js";
export * from "./methods/bootstrap/index.js";
export * from "./methods/evidence/index.js";
export * from "./methods/independent/index.js";
export * from "./methods/integrate/index.js";
export * from "./methods/mcmc/index.js";
export * from "./methods/optimize/index.js";
export * from "./methods/particles/index.js";
export * from "./methods/simulate/index.js";
export * from "./random/index.js";
export * from "./results/diagnostics/index.js";
export * from "./results/index.js";
export * from "./run/index.js";
