export type { Box } from "./domain.js";
export { type IntegralResult, type IntegrandValue, type IntegrateOptions, integrate } from "./integrate.js";
