export type { ChoiceOptions } from "./choice.js";
export { type NormalMethod, Rng, type Seed } from "./rng.js";
export type { RngState } from "./saved-state.js";
export type { SeedValue } from "./seed.js";
