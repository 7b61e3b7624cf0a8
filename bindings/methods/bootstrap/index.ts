// The bootstrap, as the package exports it.
export { type Bootstrap, type BootstrapOptions, bootstrap } from "./bootstrap.js";
export type { IntervalMethod } from "./intervals.js";
export { BootstrapResult, type StatisticValue } from "./result.js";
