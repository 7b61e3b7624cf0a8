// An intrinsic is an operation on whole arrays, such as a matrix product, that a program applies in one statement. It
// is defined once, as nodes of a graph. Its value on data, its scalar code and its gradient all follow from those.
import type { Node } from "../../graph/node.js";
import type { Program } from "../program.js";

export interface IntrinsicCall {
  /** Any of these may be data, but not all of them. */
  readonly args: readonly Node[];
  readonly sizes: readonly number[];
  /** Whether a gradient by each argument may be wanted. */
  readonly active: readonly boolean[];
  /** The statement's own program, such as the right-hand side of a differential equation. */
  readonly program?: Program;
  readonly options: ProgramOptions;
}

export interface Intrinsic {
  /** The length of the result. */
  length(sizes: readonly number[]): number;
  /** The result, which is NaN where the operation fails. */
  build(call: IntrinsicCall): Node;
  /** Whether it acts on each element apart, with their number as its one size. Many applications then make one. */
  readonly isElementwise?: boolean;
}

/** Makes the function that draws from a family, given its parameters. */
export type Sampler = (family: string) => (...parameters: number[]) => number;

/** What a program needs that is not plain data. */
export interface ProgramOptions {
  /** The caller names them, so that a bundle holds no others. */
  readonly intrinsics?: Readonly<Record<string, Intrinsic>>;
  /** Without this, a program prints nothing. */
  readonly print?: (text: string) => void;
  /** Makes a rejection an error with its message, and not a result of -Infinity. */
  readonly throwRejections?: boolean;
  readonly sample?: Sampler;
  /** Promises that no gradient will be taken, which halves the scalar code. */
  readonly valuesOnly?: boolean;
}

export function intrinsicOf({ intrinsics }: ProgramOptions, name: string): Intrinsic {
  if (!intrinsics || !Object.hasOwn(intrinsics, name))
    throw new Error(`The intrinsic ${name} was not given.`);
  return intrinsics[name];
}
