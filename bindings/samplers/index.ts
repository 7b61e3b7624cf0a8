export { checkMoves, type MoveCheck, type MoveCheckOptions } from "./check-moves.js";
export { type GibbsOptions, gibbs } from "./gibbs.js";
export type { GibbsBlock } from "./gibbs-blocks.js";
export type { JumpResult, ModelDraws, MoveRate } from "./jump-result.js";
export type { Auxiliary, JumpModel, JumpMove, JumpProblem } from "./jump-space.js";
export { parallelTempering, type TemperedChains, type TemperingOptions } from "./parallel-tempering.js";
export { type ReversibleJumpOptions, reversibleJump } from "./reversible-jump.js";
export { type SliceOptions, slice } from "./slice.js";
export type { Ladder, TemperingDetails } from "./tempering-report.js";
