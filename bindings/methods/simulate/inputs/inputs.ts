// Checks the `inputs` option, and lays the inputs out as columns of numbers.
import { isArrayLike } from "../../../core/checks.js";
import { FermiacError, invalid, show } from "../../../core/errors.js";
import type { Field } from "../../../distributions/density/compiled.js";
import { resolveSampler, type ShapedDensity } from "../../../distributions/proposal.js";
import { UnivariateDistribution } from "../../../distributions/univariate.js";
import { isRecord } from "../../../run/codec.js";

/** @internal What fills some neighbouring columns: an input, or one element of an array of inputs. */
export type Source = { readonly name: string; readonly column: number; readonly width: number } & (
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "quantile"; readonly distribution: UnivariateDistribution }
  | { readonly kind: "sampler"; readonly given: object; readonly sampler: ShapedDensity }
);

/** @internal */
export interface Inputs {
  /** The inputs that have columns, in order. */
  readonly fields: readonly Field[];
  /** The inputs that have none: booleans, and arrays of plain numbers. */
  readonly constants: Readonly<Record<string, unknown>>;
  /** The inputs' names, in the order given. */
  readonly keys: readonly string[];
  readonly sources: readonly Source[];
  /** The name of each column. */
  readonly names: readonly string[];
}

const EXPECTED =
  "a distribution such as normal(0, 1), a number, a boolean, or an array of distributions or numbers";

/** @internal The names of the columns of these fields. */
export function columnNames(fields: readonly Field[]): string[] {
  return fields.flatMap(({ name, length }) =>
    length === 0 ? name : Array.from({ length }, (_, index) => `${name}[${index}]`),
  );
}

/** @internal Throws if the name could be mistaken for an element of an array, or is not an ordinary property. */
export function checkName(where: string, name: string): string {
  if (name !== "" && name !== "__proto__" && !name.includes("[")) return name;
  const message = `${where}: ${show(name)} cannot name an input or an output. A name is not empty, and has no "[".`;
  throw new FermiacError("invalid-option", message);
}

/** @internal Orders inputs by name, and an array's elements by index, so that the order of a list never matters. */
export function byName(a: Source, b: Source): number {
  const [first, second] = [a, b].map(({ name }) => name.split("[")[0]);
  return first === second ? a.column - b.column : first < second ? -1 : 1;
}

function sourceOf(where: string, name: string, given: unknown, column: number, stream: Int32Array): Source {
  const single = { name, column, width: 1 };
  if (typeof given === "number" && !Number.isNaN(given)) return { ...single, kind: "constant", value: given };
  if (given instanceof UnivariateDistribution) {
    const { lower, upper } = given.support;
    return lower === upper
      ? { ...single, kind: "constant", value: lower }
      : { ...single, kind: "quantile", distribution: given };
  }
  if (typeof (given as { sample?: unknown } | undefined)?.sample !== "function")
    throw invalid(where, `inputs.${name}`, given, EXPECTED);
  const sampler = resolveSampler(where, `inputs.${name}`, given, stream);
  return { name, column, width: sampler.shape.dimension, kind: "sampler", given: given as object, sampler };
}

const isScalar = (source: Source): boolean => source.kind !== "sampler" || source.sampler.shape.scalar;

/** @internal `stream` gives a trial draw from each of the user's own samplers. */
export function resolveInputs(where: string, given: unknown = {}, stream: Int32Array): Inputs {
  if (typeof given !== "object" || given === null || !isRecord(given))
    throw invalid(where, "inputs", given, "an object of named inputs, such as { cost: normal(100, 10) }");
  const fields: Field[] = [];
  const sources: Source[] = [];
  const constants: Record<string, unknown> = {};
  let columns = 0;
  const add = (name: string, value: unknown): Source => {
    const source = sourceOf(where, name, value, columns, stream);
    sources.push(source);
    columns += source.width;
    return source;
  };
  for (const [name, value] of Object.entries(given)) {
    checkName(where, name);
    const items = isArrayLike(value) ? Array.from(value) : undefined;
    if (typeof value === "boolean" || items?.every((item) => typeof item === "number"))
      constants[name] = value;
    else if (items) {
      for (const [index, item] of items.entries()) {
        if (!isScalar(add(`${name}[${index}]`, item)))
          throw invalid(where, `inputs.${name}[${index}]`, item, "a number, or a distribution of one number");
      }
      fields.push({ name, length: items.length });
    } else {
      const source = add(name, value);
      fields.push({ name, length: isScalar(source) ? 0 : source.width });
    }
  }
  return { fields, constants, keys: Object.keys(given), sources, names: columnNames(fields) };
}
