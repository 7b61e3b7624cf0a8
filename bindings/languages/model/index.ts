export { CompiledDensity } from "../../compiler/compiled-density.js";
export { ModelDistribution } from "./distributions/distribution.js";
export { Expression, type Operand } from "./expression/expression.js";
export type { OdeOptions } from "./expression/ode.js";
export { Model, model, modelFromGraph } from "./model.js";
export { Predictive, type PredictiveOptions } from "./predict/predictive.js";
export type { ModelBuilder, ModelData } from "./trace/builder.js";
export type { ParameterOptions } from "./trace/parameter.js";
export type { ShapedValue } from "./trace/space.js";
