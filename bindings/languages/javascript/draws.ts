// Translates draws, quantiles, and the other calls that become `draw` statements. See host-calls.ts.
import { type Expression, literal } from "../../compiler/program/program.js";
import type { Point } from "../../core/point.js";
import type { Distribution } from "../../distributions/distribution.js";
import type { Family } from "../../distributions/family.js";
import { call } from "./calls.js";
import { callFactory, kept } from "./distributions.js";
import { member } from "./expressions.js";
import { encodeCall, type HostCall } from "./host-calls.js";
import { builtin, preludeFunction, preludeValue } from "./library.js";
import { constantsOf, newArray, placeIn, write } from "./objects.js";
import { choose, fold, not } from "./operators.js";
import { familyNamed } from "./parameters.js";
import { QUANTILES } from "./quantile-prelude.js";
import { checkRange } from "./ranges.js";
import { refuse } from "./refusal.js";
import type { Translator } from "./translator.js";
import { NUMBER, scalarType } from "./types.js";
import { type Builtin, numberValue, type Runtime, type Value } from "./values.js";

export const INVERSES: readonly string[] = ["quantile", "inverseSurvival"];
/** A `draw` statement has room for no more. */
const MAX_ARGUMENTS = 4;

const storedName = (family: Family): string => family.storedName ?? family.name;

function hostCall({ w }: Translator, callee: HostCall, args: readonly Expression[]): Runtime {
  const result = w.variable("a draw", scalarType(NUMBER));
  w.emit({ kind: "draw", variable: w.use(result), family: encodeCall(callee), args });
  return result;
}

/** A generator is an argument that is used for nothing else, so its type is never found. */
function draw(t: Translator, rng: Value | undefined, callee: HostCall, args: readonly Expression[]): Runtime {
  if (rng?.kind !== "runtime" || rng.type.shape)
    refuse("Only the rng that a method passes to the function can be drawn from.");
  t.draws = true;
  return hostCall(t, callee, args);
}

/** A factory refuses parameters whose draws could pass 2^53, where doubles skip integers. Here the draw is tested. */
function checkedCount({ w }: Translator, family: Family, drawn: Runtime): Runtime {
  const test = not(fold("le", fold("abs", drawn.expression), 2 ** 53));
  const message = `${family.name}: a draw must be at most 2^53 in size`;
  w.emit({
    kind: "if",
    test,
    ifTrue: [{ kind: "fail", message, refused: drawn.expression, at: w.at }],
    ifFalse: [],
  });
  return drawn;
}

export function familySample(t: Translator, family: Family, values: readonly Expression[]): Builtin {
  return builtin((rng) => {
    const usual = (): Runtime => draw(t, rng, { of: storedName(family) }, values);
    if (family.discrete) return checkedCount(t, family, usual());
    if (!("mode" in family.parameters)) return usual();
    // A three-point estimate with no spread is a discrete distribution, which still takes one uniform.
    const constant = (): Value => {
      draw(t, rng, { of: "uniform" }, [literal(0), literal(1)]);
      return numberValue(values[1]);
    };
    return choose(t.w, fold("lt", values[0], values[2]), usual, constant);
  });
}

export function truncatedDraw(
  t: Translator,
  rng: Value,
  base: readonly [Family, readonly Expression[]] | undefined,
  ...bounds: Expression[]
): Value {
  if (!base || base[1].length + bounds.length > MAX_ARGUMENTS)
    refuse("A draw from this truncated distribution can be compiled only if its parameters are fixed.");
  return draw(t, rng, { of: storedName(base[0]), truncated: true }, [...base[1], ...bounds]);
}

/** `quantile` or `inverseSurvival`. */
export function familyInverse(
  t: Translator,
  family: Family,
  values: readonly Expression[],
  method: string,
): Builtin {
  return builtin((given) => {
    const p = kept(t, given);
    checkRange(t.w, method, "p", p, "probability");
    const [chance, ...parameters] = (constantsOf(t.w, [p, ...values].map(numberValue)) ?? []) as number[];
    if (chance >= 0 && chance <= 1 && family.create)
      return t.w.fromHost(family.create(...parameters)[method as "quantile"](chance));
    const text = QUANTILES[family.name];
    if (!text) return hostCall(t, { of: storedName(family), method }, [p, ...values]);
    const chances = method === "quantile" ? [p, fold("sub", 1, p)] : [fold("sub", 1, p), p];
    return call(t, preludeFunction(text), [...chances, ...values].map(numberValue));
  });
}

/** A method of a distribution that is known now, and has no formula. */
export function hostMethod(t: Translator, distribution: Distribution<Point>, method: string): Builtin {
  const { w, distributions } = t;
  const { scalar, dimension } = distribution.shape;
  const index = (): number =>
    distributions.includes(distribution)
      ? distributions.indexOf(distribution)
      : distributions.push(distribution) - 1;
  return builtin((given) => {
    if (method !== "sample") {
      const x = kept(t, given);
      if (x.kind === "number")
        return w.fromHost(Reflect.get(distribution, method).call(distribution, x.value));
      return hostCall(t, { of: index(), method }, [x]);
    }
    if (scalar) return draw(t, given, { of: index() }, []);
    const point = newArray(w, literal(dimension), "Float64Array");
    for (let axis = 0; axis < dimension; axis++)
      write(w, placeIn(w, point, w.fromHost(axis)), draw(t, given, { of: index() }, [literal(axis)]));
    return point;
  });
}

function choice(t: Translator, rng: Value, items: Value, given: Value | undefined): Value {
  const { w } = t;
  const options = given && w.keep(w.toRuntime(given));
  const shape = options?.type.shape;
  const names = shape?.kind === "record" && !shape.open ? [...shape.fields.keys()] : [];
  if (options && (names.length === 0 || names.some((name) => name !== "weights" && name !== "size")))
    refuse("Of the options of rng.choice, weights and size can be compiled.");
  const option = (name: string): Value[] =>
    options && names.includes(name) ? [w.keep(member(t, options, w.fromHost(name)))] : [];
  const [list, weights, size] = [w.keep(items), option("weights"), option("size")];
  // Many weighted choices at once come from an alias table.
  if (weights.length > 0 && size.length > 0)
    refuse("rng.choice can be compiled with weights or a size, but not both.");
  const one = builtin(() =>
    call(t, preludeValue(t, weights.length > 0 ? "weightedChoice" : "choice") as Value, [
      rng,
      list,
      ...weights,
    ]),
  );
  return call(
    t,
    size.length > 0 ? (preludeValue(t, "repeated") as Value) : one,
    size.length > 0 ? [...size, one] : [],
  );
}

/** A call of a method of the generator that a method passes. */
export function generatorMethod(t: Translator, rng: Value, name: string): Builtin {
  if (name === "choice") return builtin((items, options) => choice(t, rng, items, options));
  const factory = { normal: "normal", uniform: "uniform", integer: "uniformInteger" }[name];
  if (typeof factory !== "string")
    refuse(
      `The method ${name} cannot be compiled. Of an rng's methods, normal, uniform, integer and choice can.`,
    );
  return builtin((...args) => {
    if (name !== "integer" && args.length > 0)
      refuse(`rng.${name} takes no parameters. Write ${name}(...).sample(rng).`);
    return call(t, member(t, callFactory(t, familyNamed(factory) as Family, args), t.w.fromHost("sample")), [
      rng,
    ]);
  });
}
