// Works out where the arguments of a method's call lie in a program's input.
import { isArrayLike } from "../../core/checks.js";
import type { Call, Field } from "../../distributions/density/compiled.js";
import type { Rng } from "../../random/rng.js";
import { type Kind, type Layout, layoutOf, type Translation } from "./layout.js";
import { refuse } from "./refusal.js";

/** A call, in which the point and the result may be objects. */
export interface Use extends Call {
  /** Makes the object for a point. Its `constants` are the same for all points. */
  readonly inputs?: (point: Float64Array) => object;
  readonly constants?: object;
  /** The fields of the result. `outputs` is then their total length. */
  readonly fields?: readonly Field[];
}

/** A call's arguments, for one point and generator. */
export function argumentsAt(
  { args, shape, pointAt = 0, rngAt, named, inputs }: Use,
  values: Float64Array,
  rng?: Rng,
): unknown[] {
  const all = [...args];
  const point = named?.() ?? new Float64Array(shape.dimension);
  for (let axis = 0; axis < values.length; axis++) point[axis] = values[axis];
  all[pointAt] = inputs ? inputs(values) : shape.scalar ? values[0] : point;
  if (rngAt !== undefined) all[rngAt] = rng;
  return all;
}

export interface Placed {
  readonly layouts: Layout[];
  /** The numbers that follow the point in the input. */
  readonly shared: number[];
  /** It is equal for calls that can use the same code, and need no further check. */
  readonly key: string;
  /** The call that it is for, unless that has booleans or named values. */
  readonly call?: Use;
}

/** `constants` are the values of the translation's last parameters. */
export function place({ parameters }: Translation, call: Use, constants: readonly unknown[] = []): Placed {
  const { shape, pointAt = 0, rngAt } = call;
  const own = parameters.length - constants.length;
  // In this point, each value is its own place.
  const args = argumentsAt(
    call,
    new Float64Array(shape.dimension).map((_, axis) => axis),
  );
  const shared: number[] = [];
  // `x === true` is not `x === 1`, so each boolean is checked against the function.
  let booleans = "";
  const share = (x: number | boolean): number => {
    if (typeof x === "boolean") booleans += `${shared.length}${x}`;
    return shape.dimension + shared.push(+x) - 1;
  };
  const layouts = parameters.map(({ kind }, i) => {
    if (i === pointAt && call.inputs && typeof kind === "object" && "fields" in kind) {
      const given = args[i] as Record<string, unknown>;
      const isShared = (name: string): boolean => Object.hasOwn(call.constants ?? {}, name);
      return kind.fields.map(([name, field]) =>
        Object.hasOwn(given, name)
          ? layoutOf(field, given[name], isShared(name) ? share : Number)
          : refuse(`It reads ${name}, which is not one of its inputs.`),
      );
    }
    if (i >= own) return layoutOf(kind, constants[i - own], share);
    return i === rngAt ? null : layoutOf(kind, args[i], i === pointAt ? Number : share);
  });
  const unread = args.map((arg) => (arg === null ? arg : typeof arg));
  return {
    layouts,
    shared,
    key: JSON.stringify([shape, layouts, unread, booleans, call.outputs, call.fields]),
    call: booleans || call.named ? undefined : call,
  };
}

/** As `place`, but far quicker, for a call that differs from an earlier one only in its numbers. Otherwise nothing. */
export function placeAgain(
  { parameters }: Translation,
  call: Use,
  constants: readonly unknown[],
  earlier: Placed | undefined,
): Placed | undefined {
  const before = earlier?.call;
  const { shape, args, pointAt = 0, rngAt } = call;
  const isAlike =
    before?.shape.dimension === shape.dimension &&
    before.shape.scalar === shape.scalar &&
    (before.pointAt ?? 0) === pointAt &&
    before.rngAt === rngAt &&
    before.outputs === call.outputs &&
    before.args.length === args.length &&
    before.args.every((arg, i) => typeof arg === typeof args[i] && (arg === null) === (args[i] === null));
  if (!earlier || !isAlike || call.named) return undefined;
  const shared: number[] = [];
  const fits = (kind: Kind, layout: Layout, value: unknown): boolean => {
    if (layout === null) return typeof value !== "number" && typeof value !== "boolean";
    if (typeof layout === "number") return typeof value === "number" && shared.push(value) > 0;
    const { element, fields } = kind as { element?: Kind; fields?: [string, Kind][] };
    if (fields)
      return (
        Object(value) === value &&
        fields.every(([name, field], k) => fits(field, layout[k], Reflect.get(value as object, name)))
      );
    return (
      isArrayLike(value) &&
      value.length === layout.length &&
      layout.every((part, k) => fits(element, part, value[k]))
    );
  };
  const { layouts, key } = earlier;
  const own = parameters.length - constants.length;
  const isSame = parameters.every(({ kind }, i) =>
    i < own
      ? i === pointAt || i === rngAt || fits(kind, layouts[i], args[i])
      : fits(kind, layouts[i], constants[i - own]),
  );
  return isSame ? { layouts, shared, key, call: before } : undefined;
}
