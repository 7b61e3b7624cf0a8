export type { CompiledDensity } from "./compiled-density.js";
export type { ModelDistribution } from "./distributions/distribution.js";
export { type Model, model, modelFromGraph } from "./model.js";
export type { Predictive, PredictiveOptions } from "./simulate/predictive.js";
export type { ShapedValue } from "./space.js";
export type { ModelBuilder, ModelData } from "./trace/builder.js";
export type { Expression, Operand } from "./trace/expression.js";
export type { ParameterOptions } from "./trace/parameter.js";
