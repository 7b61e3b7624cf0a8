// The state of a scan or of a differential equation, which a user gives as one value or as an object of several.
import type { Graph } from "../../../compiler/graph/graph.js";
import { isArrayLike } from "../../../core/checks.js";
import { invalid } from "../../../core/errors.js";
import { refusingOtherNames } from "../../../core/strict-names.js";
import { Expression, lift, type Operand } from "./expression.js";
import type { Tensor } from "./tensor.js";

/** One value, or several by name. */
export type Bundle = Operand | { readonly [name: string]: Operand };

/** The same one value or names as `Given`, with an expression for each. */
export type Traced<Given> = Given extends Operand ? Expression : { [Name in keyof Given]: Expression };

/** The same one value or names as `Given`, with any operand for each. */
export type Matching<Given> = Given extends Operand ? Operand : { [Name in keyof Given]: Operand };

type Names = readonly string[] | undefined;

/** The names of several values, or `undefined` for a single value. */
export function namesOf(bundle: unknown): Names {
  const named =
    typeof bundle === "object" &&
    bundle !== null &&
    !(bundle instanceof Expression) &&
    !("length" in bundle && isArrayLike(bundle));
  return named ? Object.keys(bundle) : undefined;
}

export function unpack(graph: Graph, where: string, name: string, bundle: unknown, names: Names): Tensor[] {
  const own = namesOf(bundle);
  if (own?.length !== names?.length || own?.some((key) => !names?.includes(key))) {
    const expected = names
      ? `an object with exactly ${names.join(", ")}`
      : "one value, as the initial state is";
    throw invalid(where, name, bundle, expected);
  }
  if (!names) return [lift(graph, where, name, bundle)];
  return names.map((key) =>
    lift(graph, where, `${key} in ${name}`, (bundle as Record<string, unknown>)[key]),
  );
}

export function pack(tensors: readonly Tensor[], names: Names): unknown {
  const values = tensors.map((tensor) => new Expression(tensor));
  return names ? Object.fromEntries(names.map((name, i) => [name, values[i]])) : values[0];
}

/** As `pack`, but a misspelt part is an error. `m.normal` would take `undefined` for its default. */
export function packStrictly(where: string, tensors: readonly Tensor[], names: Names): unknown {
  const bundle = pack(tensors, names);
  return names ? Object.setPrototypeOf(bundle, refusingOtherNames(where, Object.prototype, names)) : bundle;
}
