// The kernels that a program's scalar code imports. JavaScript never calls them. @wasmOnly @unwrapped
export { extendArray, newArray } from "./arrays";
export { endEvaluation, startEvaluation } from "./evaluation";
export {
  bitAnd,
  bitOr,
  bitXor,
  leadingZeros,
  multiplyInt32,
  power,
  remainder,
  shiftLeft,
  shiftRight,
  shiftRightUnsigned,
  toFloat32,
} from "./integers";
export { refillBlock } from "./iteration";
export { addScaledRun, dotOfRuns } from "./runs";
export { endSweep, growTape, startSweep, startTape, sweepTape } from "./tape";
