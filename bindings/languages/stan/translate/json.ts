// Reads values in the form of CmdStan's JSON: nested arrays, with an object of items "1", "2" and so on for a tuple.
import { isArrayLike } from "../../../core/checks.js";
import { FermiacError, show } from "../../../core/errors.js";
import { productOf, type Shape, subscriptOf } from "./layout.js";
import { baseOf, type Constant } from "./values.js";

const NOT_FINITE = /^(nan|[+-]?inf(inity)?)$/i;
const INT_LIMIT = 2 ** 31;

/** CmdStan also takes NaN and infinities without quotes, which JSON does not. */
export function parseJson(where: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Most files need no mending, which is slow on a large one.
  }
  const quoted = text.replace(/"(?:[^"\\]|\\.)*"|[+-]?\b(?:nan|inf(?:inity)?)\b/gi, (token) =>
    token[0] === '"' ? token : `"${token}"`,
  );
  try {
    return JSON.parse(quoted.replace(/^\uFEFF/, ""));
  } catch (cause) {
    throw new FermiacError("invalid-data", `${where}: data is not JSON. ${(cause as Error).message}`, {
      cause,
    });
  }
}

function sizeOfShape({ dims, items }: Shape): number {
  return productOf(dims) * (items?.reduce((total, item) => total + sizeOfShape(item), 0) ?? 1);
}

/** Whether a value of the right type has these sizes too. */
export function fitsShape(constant: Constant, shape: Shape, outer: readonly number[] = []): boolean {
  if (typeof constant === "number") return true;
  const dims = [...outer, ...shape.dims];
  if ("items" in constant)
    return constant.items.every((item, k) => fitsShape(item, shape.items?.[k] as Shape, dims));
  return `${constant.dims}` === `${dims}`;
}

function describe({ base, rank, dims, items }: Shape): string {
  const own = items ? `tuple(${items.map(describe).join(", ")})` : base;
  const sizes = dims.length > rank ? `[${dims.slice(rank).join(", ")}]` : "";
  return `${rank > 0 ? `array[${dims.slice(0, rank).join(", ")}] ` : ""}${own}${sizes}`;
}

/** The numbers of a value, row by row for each leaf. Errors have this `code`, and name the variable and the index. */
export function readValue(where: string, code: string, name: string, whole: Shape, given: unknown): Constant {
  const refuse = (label: string, expected: string, value: unknown): FermiacError => {
    const found =
      value === undefined
        ? "is missing"
        : isArrayLike(value)
          ? `has length ${value.length}`
          : `is ${show(value)}`;
    return new FermiacError(
      code,
      `${where}: ${label} must be ${expected}, but it ${found}. ${name} is declared as ${describe(whole)}.`,
    );
  };

  /** Makes a function that adds one value of a shape to the lists of its leaves, and one that gives the result. */
  function reader(
    shape: Shape,
    outer: readonly number[],
  ): [(value: unknown, label: () => string) => void, () => Constant] {
    const dims = [...outer, ...shape.dims];
    const items = shape.items?.map((item) => reader(item, dims));
    const numbers: number[] = [];
    const index: number[] = [];
    const isInt = shape.base === "int";
    const read = (value: unknown, label: () => string): void => {
      const here = (): string => label() + subscriptOf(index);
      const visit = (part: unknown): void => {
        if (index.length < shape.dims.length) {
          const length = shape.dims[index.length];
          if (!isArrayLike(part) || part.length !== length)
            throw refuse(here(), `an array of length ${length}`, part);
          const axis = index.push(0) - 1;
          for (; index[axis] < length; index[axis]++) visit(part[index[axis]]);
          index.pop();
        } else if (items) {
          if (typeof part !== "object" || !part || isArrayLike(part))
            throw refuse(here(), 'an object with the keys "1", "2" and so on', part);
          for (const [k, [readItem]] of items.entries())
            readItem(part[(k + 1) as never], () => `${here()}.${k + 1}`);
        } else if (isInt) {
          if (!Number.isInteger(part) || (part as number) < -INT_LIMIT || (part as number) >= INT_LIMIT)
            throw refuse(here(), "a whole number of 32 bits", part);
          numbers.push((part as number) + 0);
        } else if (typeof part === "number") numbers.push(part);
        else if (typeof part === "string" && NOT_FINITE.test(part))
          numbers.push(Number(part.replace(/inf.*/i, "Infinity")));
        else throw refuse(here(), "a number", part);
      };
      // CmdStan takes [] for any container with no elements, and lets it be left out.
      const isEmpty = value === undefined || (isArrayLike(value) && value.length === 0);
      if (!isEmpty || sizeOfShape(shape) > 0) visit(value);
    };
    const finish = (): Constant => {
      if (items) return { items: items.map(([, finishItem]) => finishItem()) };
      return dims.length === 0
        ? numbers[0]
        : { base: baseOf(shape), dims, values: new Float64Array(numbers) };
    };
    return [read, finish];
  }

  const [read, finish] = reader(whole, []);
  read(given, () => name);
  return finish();
}
