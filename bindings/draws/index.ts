export type { Chains } from "./chains.js";
export type { Estimate, ImportanceResult } from "./importance-result.js";
export type { RejectionResult } from "./rejection-result.js";
