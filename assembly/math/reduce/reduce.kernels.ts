// The sums and moments that JavaScript calls directly.
export { blockMoments } from "./moments";
export { selectRank } from "./select";
export { addCentredSums, addExponentials, addSum, addWeightedSum, scaledExponentials } from "./totals";
