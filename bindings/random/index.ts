// The generator and its types, as the package exports them.
export type { ChoiceOptions } from "./choice.js";
export type { Seed } from "./method-seed.js";
export { type NormalMethod, Rng } from "./rng.js";
export type { RngState } from "./saved-state.js";
export type { SeedValue } from "./seed.js";
export type { BlockMethod, BlockOptions } from "./series-blocks.js";
