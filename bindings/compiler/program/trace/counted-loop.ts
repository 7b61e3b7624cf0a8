// Traces the body of a long counted loop once for all its passes, so that the cost of tracing does not grow with the
// work in a pass times the rows of the data. That is tried on the first few passes, and then on all. If the passes
// turn out to depend on each other in a way that this cannot express, nothing is changed, and they are traced in turn.
import { indices, NARROW } from "../../graph/arrange.js";
import { countOutside } from "../bounds.js";
import type { Bounds, Expression } from "../program.js";
import { type Exit, FAILURE } from "./branches.js";
import { type CarriedCell, Carries, type Carry } from "./carries.js";
import { Divergence, isKnown } from "./columns.js";
import { AMBIGUOUS, Cells, isScalar, Snapshot, type Value } from "./memory.js";
import { dependent, PassGroup, RETRACE } from "./pass-group.js";
import type { Evaluate, Execute, Of, Run } from "./run.js";
import { checkIndependent, type Store, writeStores } from "./stores.js";
import { type Term, Totals } from "./totals.js";
import { Column, isSame, NotVectorizable, type Scalar } from "./trace.js";

const TRIAL_PASSES = 4;
const MAX_PASSES = 2 ** 24;
/** The most paths through the body's branches on data. Each gets code of its own. */
const MAX_GROUPS = 8;

/** A loop that adds a whole number to a variable until it reaches a bound. */
export interface Counter {
  readonly variable: number;
  readonly step: number;
  readonly bound: Expression;
  readonly inclusive: boolean;
}

export function counterOf({ test, update }: Of<"loop">): Counter | undefined {
  const [change] = update;
  if (update.length !== 1 || change.kind !== "assign" || change.value.kind !== "operation") return undefined;
  if (test.kind !== "operation" || (test.op !== "lt" && test.op !== "le")) return undefined;
  const { variable } = change;
  const { op, args } = change.value;
  const isCounter = (part: Expression): boolean => part.kind === "variable" && part.variable === variable;
  if ((op !== "add" && op !== "sub") || !isCounter(args[0]) || args[1].kind !== "number") return undefined;
  const step = op === "add" ? args[1].value : -args[1].value;
  const [own, bound] = step > 0 ? test.args : [test.args[1], test.args[0]];
  if (!Number.isInteger(step) || step === 0 || !isCounter(own)) return undefined;
  return { variable, step, bound, inclusive: test.op === "le" };
}

interface Traced {
  readonly group: PassGroup;
  readonly carries: Carries;
  readonly totals: Totals;
  readonly exits: readonly Exit[];
}

/** Counts of values that are out of bounds must themselves be within these. */
const NONE: Omit<Bounds, "value"> = { lower: -Infinity, upper: 0 };

/** One run of a counted loop. */
export class CountedLoop {
  /** The number of passes, or 0 if that is not known. */
  readonly count: number = 0;
  readonly #start: number;
  readonly #limit: Value;
  readonly #changed = new Snapshot();
  readonly #growing = new Set<Cells>();

  constructor(
    readonly run: Run,
    readonly counter: Counter,
    readonly bound: Evaluate,
    readonly body: Execute,
    readonly frame: Cells,
  ) {
    const { variable, step, inclusive } = counter;
    this.#start = run.cellsOf(frame, variable).values[variable] as number;
    this.#limit = bound(frame);
    if (!Number.isSafeInteger(this.#start) || !Number.isSafeInteger(this.#limit)) return;
    const steps = ((this.#limit as number) - this.#start) / step;
    this.count = inclusive ? Math.floor(steps) + 1 : Math.ceil(steps);
  }

  /** Traces all the passes together, if it can, and says whether it did. */
  traceTogether(): boolean {
    const { run, count } = this;
    if (count <= NARROW || count > MAX_PASSES) return false;
    const { passes } = run;
    let finish: () => void;
    try {
      run.apart(() => this.#traceGroups(TRIAL_PASSES));
      finish = this.#conclude(run.apart(() => this.#traceGroups(count)));
    } catch (error) {
      if (!(error instanceof NotVectorizable)) throw error;
      run.passes = passes;
      return false;
    }
    finish();
    run.plan.wentTogether = true;
    run.trace.noteWhole(run.scope);
    run.trace.passesTogether += count;
    run.assign(this.frame, this.counter.variable, this.#start + count * this.counter.step);
    return true;
  }

  #traceGroups(count: number): Traced[] {
    const all = indices(count, (pass) => pass);
    let [pending, traced]: [Float64Array[], Traced[]] = [[all], []];
    for (let passes = pending.pop(); passes; passes = pending.pop()) {
      try {
        traced.push(this.#traceGroup(passes));
      } catch (error) {
        if (error === RETRACE) [pending, traced] = [[all], []];
        else if (!(error instanceof Divergence)) throw error;
        else if (pending.push(...divided(passes, error.keys)) + traced.length > MAX_GROUPS) throw dependent();
      }
    }
    const needsOrder = ({ totals, group }: Traced): boolean =>
      totals.recurrence.length > 0 || [...group.accesses.keys()].some(({ born }) => born < 0);
    if (traced.length > 1 && traced.some(needsOrder)) throw dependent();
    checkIndependent(
      traced.map(({ group }) => group),
      this.#changed,
      count,
    );
    return traced;
  }

  #traceGroup(passes: Float64Array): Traced {
    const { run, frame } = this;
    const { memory, trace } = run;
    const { variable, step } = this.counter;
    const counters = run.cellsOf(frame, variable);
    const start = this.#start;
    return run.branches.aside((mark, exits) => {
      const group = new PassGroup(run, passes, this.#growing, mark);
      run.group = group;
      try {
        memory.set(counters, variable, trace.column(indices(passes.length, (i) => start + passes[i] * step)));
        const carries = new Carries(run, this.#changed, passes.length);
        const begun = memory.mark();
        const isFixed = this.bound(frame) === this.#limit;
        if (this.body(frame) || exits().some(({ state }) => state)) throw dependent();
        const before = memory.before(begun);
        if (!isFixed || before.has(counters, variable)) throw dependent();
        if (!carries.finish(before, begun.clock)) throw RETRACE;
        for (const cell of carries.cells) this.#checkArray(group, cell);
        const results: Value[] = [
          ...exits().map(({ condition }) => condition),
          ...group.bounded.map(([, value]) => value),
        ];
        results.push(...group.close());
        return { group, carries, exits: exits(), totals: new Totals(group, carries, results) };
      } finally {
        run.group = undefined;
      }
    });
  }

  /** A pass that reads an array from the pass before must make another like it. */
  #checkArray(group: PassGroup, { standIn, first, carries }: CarriedCell): void {
    const accesses = standIn && group.accesses.get(standIn);
    if (!accesses) return;
    const isReplaced = carries.length > 0 && carries.every(({ next }) => next !== AMBIGUOUS);
    const isChanged = group.accesses.has(first as Cells) || this.#changed.byCells.has(first as Cells);
    if (!isReplaced || isChanged || accesses.slots.length > 0) throw dependent();
  }

  /** Records the loop's results, and returns the function that makes them take effect. Only that changes the run. */
  #conclude(traced: readonly Traced[]): () => void {
    const { run, count } = this;
    const exits = traced.flatMap(({ exits, totals }) =>
      exits.map((exit) => ({ ...exit, condition: totals.sum([{ value: exit.condition, sign: 1 }]) })),
    );
    // Which of several results a loop returns depends on the order of its passes.
    const results = exits.filter(({ target }) => target !== FAILURE).map(({ target }) => target.result);
    if (results.some((result) => typeof result !== "number" || !Object.is(result, results[0])))
      throw dependent();
    const outside = traced.flatMap(({ group, totals }) =>
      group.bounded.map(([bounds, value]) => ({
        bounds: { ...bounds, ...NONE },
        count: totals.over([value], ([vector]) => countOutside(vector, bounds)),
      })),
    );
    const stores: Store[] = [];
    for (const { group, totals } of traced) {
      for (const [array, { slots }] of group.accesses)
        for (const slot of slots)
          if (slot.isWritten) stores.push({ array, slot, values: totals.each(slot.stored) });
    }
    const arrays = new Map<Value, Cells>();
    const finals = traced[0].carries.cells.map((_, k) => this.#finalValue(traced, k, arrays));
    return () => {
      for (const [k, { cells, index }] of traced[0].carries.cells.entries())
        run.memory.set(cells, index, finals[k]);
      writeStores(run.memory, stores, count);
      for (const exit of exits) run.branches.add(exit);
      for (const { bounds, count } of outside) run.bounded.set(bounds, [count]);
    };
  }

  /** What the `k`th changed cell holds after the loop. It is AMBIGUOUS for one that each pass only uses for itself. */
  #finalValue(traced: readonly Traced[], k: number, arrays: Map<Value, Cells>): Value {
    const cells = traced.map(({ carries }) => carries.cells[k]);
    const [{ first, last, standIn, carries }] = cells;
    const [{ group }] = traced;
    const isOuter = group.isOuter(last) && !(last instanceof Cells && last.born < 0);
    if (isOuter && cells.every((cell) => isSame(cell.last, last))) return last;
    if (carries.length === 0) return AMBIGUOUS;
    if (standIn) {
      if (!group.accesses.has(standIn)) return AMBIGUOUS;
      const values = carries.map((carry) => this.#finalNumber(traced, [carry]));
      if (!arrays.has(last)) arrays.set(last, this.run.memory.allocate(values));
      return arrays.get(last);
    }
    if (!isScalar(first)) return AMBIGUOUS;
    return this.#finalNumber(
      traced,
      cells.map((cell) => cell.carries[0]),
    );
  }

  /** `carries` has the same carry from each group. */
  #finalNumber(traced: readonly Traced[], carries: readonly Carry[]): Value {
    const { trace } = this.run;
    const terms = carries.map((carry, k) => traced[k].totals.terms.get(carry));
    if (!terms.every((own) => own !== undefined)) {
      if (terms.some((own) => own?.length)) throw dependent();
      return traced[0].totals.last(carries[0]);
    }
    const first = carries[0].first as Scalar;
    if (typeof first === "number" && terms.flat().every(({ value }) => isKnown(value)))
      return terms.reduce(
        (total, own, k) => knownTotal(total, own, traced[k].group.count, terms.length > 1),
        first,
      );
    return terms.reduce(
      (total, own, k) =>
        own.length > 0 ? trace.record(trace.addSite("add", 2), total, traced[k].totals.sum(own)) : total,
      first,
    );
  }
}

/** A total of data, which must round as the program's does. If the passes are `reordered`, only whole numbers do. */
function knownTotal(first: number, terms: readonly Term[], count: number, reordered: boolean): number {
  let total = first;
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < terms.length; k++) {
      const { value, sign } = terms[k];
      total += sign * (value instanceof Column ? value.values[i] : (value as number));
      if (reordered && !(Number.isSafeInteger(total) && Number.isSafeInteger(first))) throw dependent();
    }
  }
  return total;
}

/** The passes whose key is not the first's, and those whose key is. */
function divided(passes: Float64Array, keys: Float64Array): Float64Array[] {
  const parts = [new Float64Array(passes.length), new Float64Array(passes.length)];
  const lengths = [0, 0];
  for (let i = 0; i < passes.length; i++) {
    const side = +Object.is(keys[i], keys[0]);
    parts[side][lengths[side]++] = passes[i];
  }
  return parts.map((part, side) => part.slice(0, lengths[side]));
}
