// The variables and arrays of a program that is being traced, with a log of changes so that a branch can be undone.
import type { Data } from "../program.js";
import { NotVectorizable, type Operand, type Scalar, Unknown } from "./trace.js";

/**
 * What a variable holds if the two sides of a branch left different arrays in it, or if only the passes of a loop that
 * was traced whole had a use for it. It must not be used.
 */
export const AMBIGUOUS = null;
export const EMPTY: Data = [];

/** `undefined` is the value of an element past an array's end. */
export type Value = Scalar | Cells | Data | ArrayColumn | typeof AMBIGUOUS | undefined;

/** An array for each of the passes of a loop that are traced together. */
export class ArrayColumn {
  /** The elements of each, once they have been needed. */
  elements: readonly ArrayLike<Value>[] | undefined;

  constructor(readonly arrays: readonly (Cells | Data)[]) {}
}

export const isScalar = (value: Value): value is Scalar =>
  typeof value === "number" || value instanceof Unknown;

/** Scalar code gives the error, if the run really gets this far. */
export const fault = (): NotVectorizable => new NotVectorizable("an index or a length may be out of range");

export function known(value: Value, what: string): number {
  if (typeof value !== "number") throw new NotVectorizable(`${what} depends on its input`);
  return value;
}

export function elementsOf(array: Value): ArrayLike<Value> {
  if (array instanceof Cells) return array.values;
  if (array === AMBIGUOUS || array instanceof ArrayColumn || array instanceof Unknown)
    throw new NotVectorizable("which array it uses depends on its input");
  return array as Data;
}

/** An array of numbers as it is now. */
export function operandOf(array: Value): Operand {
  const values = elementsOf(array) as Operand;
  if (values instanceof Float64Array) return values;
  return values.every((value) => typeof value === "number") ? Float64Array.from(values) : values.slice();
}

/** An array, or the variables of one call. `born` orders it among the marks. */
export class Cells {
  constructor(
    readonly values: Value[],
    readonly born: number,
  ) {}
}

/** A moment in the run. */
export interface Mark {
  readonly position: number;
  readonly clock: number;
}

/** Values for some cells. */
export class Snapshot {
  readonly byCells = new Map<Cells, Map<number, Value>>();

  has(cells: Cells, index: number): boolean {
    return !!this.byCells.get(cells)?.has(index);
  }

  get(cells: Cells, index: number): Value {
    return this.byCells.get(cells)?.get(index);
  }

  set(cells: Cells, index: number, value: Value): void {
    const values = this.byCells.get(cells) ?? new Map();
    this.byCells.set(cells, values.set(index, value));
  }

  each(visit: (cells: Cells, index: number, value: Value) => void): void {
    for (const [cells, values] of this.byCells)
      for (const [index, value] of values) visit(cells, index, value);
  }
}

export class Memory {
  /** Changes are logged only while some mark is still needed. */
  logging = false;
  readonly #log: { cells: Cells; index: number; old: Value }[] = [];
  #clock = 0;

  allocate(values: Value[]): Cells {
    return new Cells(values, this.#clock);
  }

  set(cells: Cells, index: number, value: Value): void {
    if (this.logging) this.#log.push({ cells, index, old: cells.values[index] });
    if (value !== undefined) cells.values[index] = value;
    else if (index < cells.values.length) cells.values.length = index;
  }

  mark(): Mark {
    this.logging = true;
    return { position: this.#log.length, clock: ++this.#clock };
  }

  /** What the cells that have changed since `mark` held then. Arrays made since are left out. */
  before({ position, clock }: Mark): Snapshot {
    const snapshot = new Snapshot();
    for (let i = position; i < this.#log.length; i++) {
      const { cells, index, old } = this.#log[i];
      if (cells.born < clock && !snapshot.has(cells, index)) snapshot.set(cells, index, old);
    }
    return snapshot;
  }

  /** What the cells that have changed since `mark` hold now. */
  since(mark: Mark): Snapshot {
    const snapshot = new Snapshot();
    this.before(mark).each((cells, index) => snapshot.set(cells, index, cells.values[index]));
    return snapshot;
  }

  write(snapshot: Snapshot): void {
    snapshot.each((cells, index, value) => this.set(cells, index, value));
  }

  /** Goes back to `mark`. Later marks are no longer valid. */
  undo(mark: Mark): void {
    this.write(this.before(mark));
    this.#log.length = mark.position;
  }

  /** Forgets every mark. */
  stopLogging(): void {
    this.logging = false;
    this.#log.length = 0;
  }
}
