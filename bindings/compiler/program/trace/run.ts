// What the parts of the tracer share while they follow one run of a program.
import type { ProgramOptions } from "../intrinsics/intrinsic.js";
import type { Bounds, Expression, Program, Statement } from "../program.js";
import { Branches, type Completion } from "./branches.js";
import { type Cells, EMPTY, Memory, type Value } from "./memory.js";
import type { PassGroup } from "./pass-group.js";
import { NotVectorizable, RESUMED, type Scalar, type Trace } from "./trace.js";

export type Evaluate = (frame: Cells) => Value;
export type Execute = (frame: Cells) => Completion;
export type Of<Kind> = Extract<Expression | Statement, { kind: Kind }>;

/** How to trace a program. A run that learns that a statement needs another treatment changes this, and throws `AGAIN`. */
export interface Plan {
  program: Program;
  readonly options: ProgramOptions;
  /** It is a trace of one point among many. The program may draw, and where it fails its outputs are NaN. */
  readonly amongMany: boolean;
  /** Whether a counted loop's body may be traced once for all its passes. */
  readonly together: boolean;
  /** The intrinsics that are written out where they are small. */
  readonly expanded: Set<Statement>;
  /** The labels of the loops whose end may depend on the input, each with the statement that first tests it. */
  readonly open: Map<number, Statement>;
  /** It is set once any loop has been traced for all its passes together. */
  wentTogether?: boolean;
}

export const AGAIN = {};

/** Scalar code finds out sooner than a trace that a loop never ends. */
const MAX_PASSES = 2 ** 26;

export class Run {
  readonly program: Program;
  readonly memory = new Memory();
  readonly branches: Branches;
  readonly bounded = new Map<Bounds, Scalar[]>();
  readonly globals: Cells;
  /** What the variables of a call start as. */
  readonly unassigned: Value[];
  /** The passes of a loop that are being traced together, if any are. */
  group: PassGroup | undefined;
  /** Whether each operation is to be a node of its own, as it is in such a group. */
  alone = false;
  /** How many of the loops around this point are known to be long. */
  longLoops = 0;
  /** The segment that began the current pass of a loop, or the current call. */
  scope = 0;
  passes = 0;

  constructor(
    readonly plan: Plan,
    readonly trace: Trace,
  ) {
    this.program = plan.program;
    this.branches = new Branches(trace, this.memory);
    this.unassigned = this.program.variables.map(({ type }) => (type === "number" ? Number.NaN : EMPTY));
    this.globals = this.memory.allocate(this.unassigned.slice());
  }

  /** Where a variable is kept. */
  cellsOf(frame: Cells, variable: number): Cells {
    return this.program.variables[variable].global ? this.globals : frame;
  }

  assign(frame: Cells, variable: number, value: Value): void {
    this.memory.set(this.cellsOf(frame, variable), variable, value);
  }

  enter(construct: number, pass: number, parent: number): void {
    if (this.group) this.group.countInnerPass();
    else this.countPasses(1);
    if (!this.alone) this.scope = this.trace.beginSegment(construct, pass, parent);
  }

  leave(construct: number, parent: number): void {
    if (!this.alone) this.trace.beginSegment(construct, RESUMED, parent);
    this.scope = parent;
  }

  countPasses(count: number): void {
    this.passes += count;
    if (this.passes > MAX_PASSES) throw new NotVectorizable("its loops are too long to trace");
  }

  /** Does `work` so that each of its operations is a node of its own, which may hold a value for each of many passes. */
  apart<Result>(work: () => Result): Result {
    if (this.alone) return work();
    this.alone = true;
    try {
      return this.trace.apart(this.scope, work);
    } finally {
      this.alone = false;
    }
  }
}
