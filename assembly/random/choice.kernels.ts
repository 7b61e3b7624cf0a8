export { buildAlias, fillFromAlias } from "./alias";
export { fillSwaps } from "./swaps";
