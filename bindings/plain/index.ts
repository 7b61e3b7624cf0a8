// Everything that runs on both engines. Built without WebAssembly, this is `fermiac/plain`.

export * from "../anneal/index.js";
export type { Output, Values } from "../core/arrays.js";
export type { Matrix } from "../core/covariance.js";
export { FermiacError, type Warning } from "../core/errors.js";
export * from "../density/index.js";
export * from "../diagnostics/index.js";
export * from "../distributions/index.js";
export * from "../draws/index.js";
export { type EngineInfo, engineInfo, init } from "../engine/init.js";
export { WasmBuffer } from "../engine/wasm-buffer.js";
export * from "../evidence/index.js";
export * from "../exact/index.js";
export * from "../hamiltonian/index.js";
export * from "../integrate/index.js";
export * from "../math/index.js";
export * from "../mcmc/index.js";
export * from "../particles/index.js";
export * from "../random/index.js";
export * from "../reduce/index.js";
export * from "../run/index.js";
export * from "../samplers/index.js";
export * from "../transforms/index.js";
