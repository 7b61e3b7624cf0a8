// The distributions that are made from other distributions or from users' functions, as the package exports them.
export { adaptiveRejection } from "./adaptive-rejection.js";
export type { Bounds } from "./derived.js";
export { fromDensity } from "./from-density.js";
export { type FromQuantileOptions, fromQuantile } from "./from-quantile.js";
export { type LocationScale, locationScale } from "./location-scale.js";
export { type MetalogOptions, metalog } from "./metalog.js";
export type { MonotoneMap } from "./monotone.js";
export { transformed } from "./transformed.js";
export { truncated } from "./truncated.js";
export type { DensityOptions, NormalizedDistribution } from "./unnormalized.js";
export type { VectorMap } from "./vector-image.js";
