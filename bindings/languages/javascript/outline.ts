// Separates a call of `compile` into its fractional numbers and all the rest. `particleMetropolis` compiles the same
// functions at each proposal with other numbers, and one translation that takes those as arguments then serves them all.

import { classOf, isBuiltIn, isObjectOfFields } from "../../core/realms.js";
import { compiledOf } from "../../distributions/density/compiled.js";
import { isRecord } from "../../run/codec.js";

/** With more values than this, they are data and not parameters. */
const MAX_VALUES = 1000;

/** Stands in `uses` for a number, or an array of them, that becomes an argument. */
export class Varying {
  /** This keeps it from being taken for an object of data. */
  readonly [Symbol.toStringTag] = "Varying";

  /** `storage` is the class of an array. */
  constructor(readonly storage?: string) {}
}

type Values = Record<string, unknown>;

export interface Outline {
  /** It is equal for two calls that differ only in their `numbers`. */
  readonly key: string;
  readonly numbers: readonly unknown[];
  /** A copy of the values, and one with the `markers` in place of the `numbers`. */
  readonly values: Values;
  readonly marked: Values;
  readonly markers: readonly Varying[];
}

/** Whole numbers may be indices or bounds of loops, so they stay in the code. */
export const isFraction = (x: unknown): boolean => Number.isFinite(x) && !Number.isInteger(x);

/** Nothing, unless `values` are a few numbers, strings and functions, in plain arrays and objects. */
export function outlineOf(fn: object, uses: object | undefined, values: Values): Outline | undefined {
  const [words, numbers, markers]: [unknown[], unknown[], Varying[]] = [[], [], []];
  let room = MAX_VALUES;
  const vary = (value: unknown, storage?: string): [unknown, Varying] => {
    numbers.push(value);
    words.push([storage]);
    return [value, markers[markers.push(new Varying(storage)) - 1]];
  };

  /** The copy, and the marked copy. */
  function visit(value: unknown): [unknown, unknown] {
    if (--room < 0) return [value, value];
    if (isFraction(value)) return vary(value);
    if (typeof value === "function") {
      if (Object.keys(value).length > 0) room = -1;
      const source = (compiledOf(value) as { fn?: object } | undefined)?.fn ?? value;
      words.push([value.name, Function.prototype.toString.call(source)]);
      return [value, value];
    }
    if (typeof value !== "object" || value === null) {
      words.push(`${typeof value} ${Object.is(value, -0) ? "-0" : String(value)}`);
      return [value, value];
    }
    const storage = classOf(value);
    const isList = Array.isArray(value) || isBuiltIn(value, "Float64Array");
    // A point whose values have names is of a subclass, and a copy would lose them.
    const isSubclass = isList && Object.getPrototypeOf(value).constructor.name !== storage;
    const list = value as number[];
    const isPlain = isList
      ? list.length <= room && Object.keys(list).length === list.length && !isSubclass
      : isObjectOfFields(value) && isRecord(value);
    if (!isPlain) {
      room = -1;
      return [value, value];
    }
    if (isList && list.every((x) => typeof x === "number") && list.some(isFraction))
      return vary(list.slice(), storage);
    const keys = Object.keys(value);
    words.push([storage, keys]);
    const parts = keys.map((key) => visit((value as Values)[key]));
    const rebuilt = (side: number): unknown =>
      isList
        ? list.map((_, i) => parts[i][side] as number)
        : Object.fromEntries(keys.map((key, i) => [key, parts[i][side]]));
    return [rebuilt(0), rebuilt(1)];
  }

  visit(fn);
  visit(uses);
  const [copy, marked] = visit(values) as [Values, Values];
  return room < 0 ? undefined : { key: JSON.stringify(words), numbers, values: copy, marked, markers };
}
