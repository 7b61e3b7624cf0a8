export { type ImportanceOptions, importanceSample } from "./importance.js";
export { type RejectionOptions, rejectionSample } from "./rejection.js";
