// Some passes of a counted loop, traced together: they take the same branches on data, so the body is walked once. A
// known number that differs between them is a column, and an unknown one stands for a vector.
//
// The passes must not see each other's stores. An element of an outer array that each pass indexes in its own way is
// therefore kept in a slot until the loop ends, when counted-loop.ts checks that no two slots are the same element.
import { broadcast } from "../../graph/algebra.js";
import { indices, NARROW } from "../../graph/arrange.js";
import { matmul } from "../../graph/compound.js";
import type { Operation } from "../operations.js";
import type { Bounds, Data } from "../program.js";
import { computeColumn, isKnown, sharedValue } from "./columns.js";
import { AMBIGUOUS, ArrayColumn, Cells, elementsOf, fault, known, type Mark, type Value } from "./memory.js";
import type { Run } from "./run.js";
import { Column, isSameList, NotVectorizable, type Scalar, Unknown } from "./trace.js";

/** More passes than this of the loops inside one pass are not worth walking for all the outer passes together. */
const MAX_INNER_PASSES = 4096;

export const dependent = (): NotVectorizable =>
  new NotVectorizable("the passes of a loop depend on each other");

/** Thrown to trace the passes again, now that more is known about what they change. */
export const RETRACE = {};

/** One element of an outer array for each pass. It is older than any mark, so branches join what they store in it. */
export class Slot extends Cells {
  /** What the passes left in it, if they changed it. It is set when they end. */
  stored: Value;

  constructor(
    readonly index: Float64Array,
    readonly first: Value,
  ) {
    super([first], -1);
  }

  get isWritten(): boolean {
    return this.stored !== undefined;
  }
}

/** How the passes have used an array that is older than they are. */
export class Accesses {
  readonly slots: Slot[] = [];
  /** The elements that they all read. */
  readonly shared = new Set<number>();
  lengthRead = false;
  /** It was read in a way that is not recorded, so it must not be changed. */
  readWhole = false;
}

export class PassGroup {
  readonly accesses = new Map<Cells, Accesses>();
  /** The values that branches marked `unless` have tested. */
  readonly bounded: [Bounds, Unknown][] = [];
  /** The ids, from and to, that long inner loops recorded. Their code would grow with the data. */
  readonly unrolled: [number, number][] = [];
  /** For an unknown that only collects a value from outside for each pass, those values. */
  readonly gathered = new Map<number, readonly Scalar[]>();
  /** The first id of the trace that belongs to these passes. */
  readonly start: number;
  #innerPasses = 0;

  /** `passes` are numbered from 0. Each appends an element to the arrays in `growing`. Those from before `mark` are outer. */
  constructor(
    readonly run: Run,
    readonly passes: Float64Array,
    readonly growing: Set<Cells>,
    readonly mark: Mark,
  ) {
    this.start = run.trace.length;
  }

  get count(): number {
    return this.passes.length;
  }

  /** Whether a value is the same in every pass, and means the same after the loop. */
  isOuter(value: Value): boolean {
    if (value instanceof Unknown) return value.id >= 0 && value.id < this.start;
    return value instanceof Cells ? value.born < this.mark.clock : !(value instanceof ArrayColumn);
  }

  countInnerPass(): void {
    this.run.countPasses(this.count);
    if (++this.#innerPasses > MAX_INNER_PASSES) throw dependent();
  }

  /** The result of an operation, if its arguments are all known. */
  compute(op: Operation, args: readonly Scalar[]): Column | undefined {
    return args.every(isKnown) ? this.run.trace.column(computeColumn(op, args, this.count)) : undefined;
  }

  length(array: Value): Scalar {
    if (array instanceof ArrayColumn) {
      const arrays = this.#arraysOf(array);
      const [{ length }] = arrays;
      if (arrays.every((other) => other.length === length)) return length;
      return this.run.trace.column(indices(this.count, (i) => arrays[i].length));
    }
    const { length } = elementsOf(array);
    const accesses = this.#accessesTo(array);
    if (!accesses) return length;
    if (!this.growing.has(array as Cells)) {
      accesses.lengthRead = true;
      return length;
    }
    const appended = accesses.slots.filter(
      (slot) => slot.first !== slot.values[0] && slot.first === undefined,
    ).length;
    return this.run.trace.column(indices(this.count, (i) => length + this.passes[i] + appended));
  }

  element(array: Value, index: Value): Value {
    const accesses = this.#accessesTo(array);
    if (array instanceof ArrayColumn) {
      const at = index instanceof Column ? index.values : Float64Array.of(known(index, "an index"));
      return this.#gather(this.#arraysOf(array), at);
    }
    if (!(index instanceof Column)) {
      accesses?.shared.add(known(index, "an index"));
      return elementsOf(array)[index as number];
    }
    if (accesses) return this.#slot(array as Cells, accesses, index.values).values[0];
    if (array instanceof Cells) return array.values[sharedValue(index)];
    return this.#gather([elementsOf(array)], index.values);
  }

  /** The cell that a store changes. */
  target(array: Value, index: Value): [Value, number] {
    const accesses = this.#accessesTo(array);
    if (index instanceof Column)
      return accesses ? [this.#slot(array as Cells, accesses, index.values), 0] : [array, sharedValue(index)];
    const at = known(index, "an index");
    if (!accesses || at < (array as Cells).values.length) return [array, at];
    if (this.growing.has(array as Cells)) throw dependent();
    this.growing.add(array as Cells);
    throw RETRACE;
  }

  /** Ends the passes, and gives what they have stored. */
  close(): Value[] {
    const changed = [...this.accesses.values()]
      .flatMap(({ slots }) => slots)
      .filter(({ values, first }) => values[0] !== first);
    return changed.map((slot) => {
      const [value] = slot.values;
      // One array cannot stand for the array that each pass made.
      if (value instanceof Cells && !(value.born >= 0 && this.isOuter(value))) throw dependent();
      slot.stored = value;
      return value;
    });
  }

  /** Notes that all of an array is read. */
  readAll(array: Value): void {
    const accesses = this.#accessesTo(array);
    if (accesses) accesses.readWhole = true;
  }

  /** Runs an inner loop, which gives its number of passes. If it is long, its dot products become matrix products. */
  inner(loop: () => number): void {
    const { memory, trace } = this.run;
    const [mark, first] = [memory.mark(), trace.length];
    if (loop() <= NARROW) return;
    this.unrolled.push([first, trace.length]);
    memory.since(mark).each((cells, index, value) => {
      const product = value instanceof Unknown && this.#asProduct(value, first);
      if (product) memory.set(cells, index, product);
    });
  }

  /** `total` as a matrix product, if the operations from `first` on add data times outer numbers to make it. */
  #asProduct(total: Unknown, first: number): Unknown | undefined {
    const { trace } = this.run;
    const isInner = (value: Scalar, op: string): value is Unknown =>
      value instanceof Unknown && value.id >= first && trace.opOf(value.id) === op;
    const [columns, factors]: Scalar[][] = [[], []];
    let rest: Scalar = total;
    for (; isInner(rest, "add"); rest = trace.argOf(rest.id, 0)) {
      const term = trace.argOf(rest.id, 1);
      if (!isInner(term, "mul")) return undefined;
      const [a, b] = [0, 1].map((which) => trace.argOf(term.id, which));
      const [column, factor] = isKnown(a) ? [a, b] : [b, a];
      if (!isKnown(column) || !this.isOuter(factor)) return undefined;
      columns.push(column);
      factors.push(factor);
    }
    if (columns.length <= NARROW) return undefined;
    const { count } = this;
    const matrix = new Float64Array(columns.length * count);
    for (const [k, column] of columns.reverse().entries()) {
      if (column instanceof Column) matrix.set(column.values, k * count);
      else matrix.fill(column as number, k * count, (k + 1) * count);
    }
    const { length } = factors.reverse();
    const product = trace.derive([factors, matrix], ([vector, data]) =>
      matmul(broadcast(vector, length), data, 1, length, count),
    );
    return trace.record(trace.addSite("add", 2), rest, product);
  }

  #accessesTo(array: Value): Accesses | undefined {
    if (!(array instanceof Cells && array.born < this.mark.clock)) return undefined;
    if (!this.accesses.has(array)) this.accesses.set(array, new Accesses());
    return this.accesses.get(array);
  }

  #arraysOf(column: ArrayColumn): readonly ArrayLike<Value>[] {
    column.elements ??= column.arrays.map((array) => {
      this.readAll(array);
      return elementsOf(array);
    });
    return column.elements;
  }

  #slot(array: Cells, { slots }: Accesses, index: Float64Array): Slot {
    let slot = slots.find((other) => isSameList(other.index, index));
    if (!slot) {
      slot = new Slot(index, this.#gather([array.values], index));
      slots.push(slot);
    }
    return slot;
  }

  /** An element for each pass, or nothing if any is missing. One array, or one index, may serve them all. */
  #gather(arrays: readonly ArrayLike<Value>[], index: Float64Array): Value {
    const { count } = this;
    const { trace } = this.run;
    const numbers = numbersAt(arrays, index, count);
    if (numbers) return trace.column(numbers);
    const values = new Array<Value>(count);
    for (let i = 0; i < count; i++) {
      values[i] = arrays[arrays.length === 1 ? 0 : i][index[index.length === 1 ? 0 : i]];
      if (values[i] === undefined) return undefined;
      if (values[i] === AMBIGUOUS) throw dependent();
    }
    const isScalar = (value: Value): boolean => typeof value === "number" || value instanceof Unknown;
    if (!values.some(isScalar)) return new ArrayColumn(values as (Cells | Data)[]);
    if (!values.every(isScalar)) throw fault();
    const gathered = trace.derive([values as Scalar[]], ([node]) => node);
    this.gathered.set(gathered.id, values as Scalar[]);
    return gathered;
  }
}

function numbersAt(
  arrays: readonly ArrayLike<Value>[],
  index: Float64Array,
  count: number,
): Float64Array | undefined {
  if (typeof arrays[0][index[0]] !== "number") return undefined;
  const numbers = new Float64Array(count);
  const [p, q] = [arrays, index].map(({ length }) => (length === 1 ? 0 : -1));
  for (let i = 0; i < count; i++) {
    const value = arrays[i & p][index[i & q]];
    if (typeof value !== "number") return undefined;
    numbers[i] = value;
  }
  return numbers;
}
