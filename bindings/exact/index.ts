export { type ImportanceOptions, importanceSample, type WeightedBatch } from "./importance.js";
export { type RejectionOptions, rejectionSample } from "./rejection.js";
