// Gives a meaning to Fermiac's distributions. Densities and tails come from the formulas that a model has for them.
import { Graph } from "../../compiler/graph/graph.js";
import { type Expression, literal } from "../../compiler/program/program.js";
import { FermiacError } from "../../core/errors.js";
import { Distribution } from "../../distributions/distribution.js";
import { FAMILIES } from "../../distributions/families/all.js";
import type { Family } from "../../distributions/family.js";
import { Catalogue } from "../model/distributions/catalogue.js";
import type { ModelDistribution } from "../model/distributions/distribution.js";
import { Univariate } from "../model/distributions/univariate.js";
import { call } from "./calls.js";
import { familyInverse, familySample, hostMethod, INVERSES, truncatedDraw } from "./draws.js";
import { member } from "./expressions.js";
import { type Lift, writeFormula } from "./formula.js";
import { builtin, preludeFunction } from "./library.js";
import { LIBRARY_FUNCTIONS } from "./library-prelude.js";
import { constantsOf, lengthOf, newRecord } from "./objects.js";
import { choose, fold, isNullish, not, toNumber, withLogOdds } from "./operators.js";
import { familyAndValues, familyNamed, fieldsOf, NO_FAMILY } from "./parameters.js";
import { checkRange } from "./ranges.js";
import { refuse } from "./refusal.js";
import { statedDistribution } from "./stated.js";
import type { Translator } from "./translator.js";
import { NULLISH, NUMBER, scalarType } from "./types.js";
import {
  type Argument,
  type Builtin,
  conditional,
  numberValue,
  type Runtime,
  runtime,
  type Value,
} from "./values.js";

/** Makes a distribution as a model has it. */
type Make = (m: Catalogue, lift: Lift) => ModelDistribution;

interface DistributionValue extends Builtin {
  readonly make: Make;
  /** For one of a family: that, and the values of its parameters. */
  readonly of?: readonly [Family, readonly Expression[]];
}

/** Each method's log, as a model has it. */
const LOGS: Record<string, "logDensity" | "logCdf" | "logSurvival" | undefined> = {
  logDensity: "logDensity",
  logCdf: "logCdf",
  logSurvival: "logSurvival",
  cdf: "logCdf",
  survival: "logSurvival",
};

export const kept = ({ w }: Translator, value: Value | undefined): Expression =>
  w.keep(numberValue(toNumber(w, value ?? w.fromHost(undefined)))).expression;

/** `size` is the length of a point that is an array. */
function formulaMethod(t: Translator, make: Make, name: string, size?: number): Builtin {
  const { w } = t;
  const log =
    (Object.hasOwn(LOGS, name) && LOGS[name]) ||
    refuse(`The ${name} of this distribution cannot be compiled.`);
  return builtin((given) => {
    const point = size === undefined ? undefined : w.keep(w.toRuntime(given));
    if (point)
      checkRange(
        w,
        name,
        `the length of x less ${size}`,
        fold("sub", lengthOf(point).expression, size as number),
        "zero",
      );
    const xs = point
      ? Array.from({ length: size as number }, (_, i) => kept(t, member(t, point, w.fromHost(i))))
      : [kept(t, given)];
    for (const x of xs) checkRange(w, name, "x", x, "number");
    let isNormal = false;
    const value = writeFormula(w, (m, lift) => {
      const distribution = make(m, lift);
      isNormal = distribution.name === "normal";
      return distribution[log](point ? (xs.map(lift) as number[]) : lift(xs[0]));
    });
    // A model's values are finite, and most of its formulas count on that. The normal's does not, and a test would keep
    // it from being reduced to sums of the data.
    if (log === "logDensity" && !point && !isNormal)
      return numberValue(conditional(fold("le", Infinity, fold("abs", xs[0])), literal(-Infinity), value));
    return numberValue(log === name ? value : fold("exp", value));
  });
}

/** `values` must be cheap to repeat, and valid. */
function ofFamily(t: Translator, family: Family, values: readonly Expression[]): DistributionValue {
  const make: Make = ({ graph }, lift) => new Univariate(graph, family, values.map(lift));
  return {
    kind: "builtin",
    make,
    of: [family, values],
    member(name): Value {
      if (name === "sample") return familySample(t, family, values);
      // A three-point estimate with no spread is a constant, which can be drawn but has no formulas.
      if ("mode" in family.parameters)
        checkRange(t.w, family.name, "upper - lower", fold("sub", values[2], values[0]), "positive");
      return INVERSES.includes(name) ? familyInverse(t, family, values, name) : formulaMethod(t, make, name);
    },
    toRuntime: () =>
      newRecord(t.w, new Map(fieldsOf(family).map((field, i) => [field, numberValue(values[i])]))),
  };
}

/** The fields of an object of options, which may have only these names. */
function optionsOf(
  t: Translator,
  where: string,
  given: Value,
  names: readonly string[],
): Map<string, Expression> {
  const object = t.w.keep(given);
  const shape = object.kind === "runtime" ? object.type.shape : undefined;
  const keys =
    object.kind === "host"
      ? Object.keys(object.value)
      : shape?.kind === "record" && !shape.open && [...shape.fields.keys()];
  if (!keys || keys.some((key) => !names.includes(key)))
    refuse(`${where} takes an object with ${names.join(", ")}.`);
  return new Map(keys.map((key) => [key, kept(t, member(t, object, t.w.fromHost(key)))]));
}

export function callFactory(t: Translator, family: Family, written: readonly Value[]): Value {
  const { w } = t;
  const byLogit = familyNamed(`${family.name}Logit`);
  const args = byLogit ? written.map((arg) => withLogOdds(w, arg)) : written;
  const { name: where, parameters, defaults = {} } = family;
  const names = Object.keys(parameters);
  if (args.length > (family.named ? 1 : names.length)) refuse(`${where} is given too many arguments.`);
  const named =
    family.named && args[0]
      ? optionsOf(t, where, args[0], names.includes("rate") ? [...names, "scale"] : names)
      : undefined;
  const values = names.map((name, i): Expression => {
    const scale = name === "rate" ? named?.get("scale") : undefined;
    if (name === "rate" && named && named.has("rate") === !!scale)
      refuse(`${where} takes exactly one of rate and scale.`);
    const given = w.keep(args[i] ?? w.fromHost(undefined));
    const fallback = (): Value => w.fromHost(defaults[name]);
    const value = named
      ? (scale ?? named.get(name) ?? literal(Number.NaN))
      : kept(
          t,
          choose(w, isNullish(w, given, [undefined]), fallback, () => given),
        );
    checkRange(w, where, scale ? "scale" : name, value, parameters[name]);
    return scale ? kept(t, numberValue(fold("div", 1, scale))) : value;
  });
  const checkGap = (low: string, high: string, range: "positive" | "nonNegative"): void => {
    const [a, b] = [low, high].map((name) => values[names.indexOf(name)]);
    if (a && b) checkRange(w, where, `${high} - ${low}`, fold("sub", b, a), range);
  };
  checkGap("lower", "upper", "mode" in parameters ? "nonNegative" : "positive");
  checkGap("lower", "mode", "nonNegative");
  checkGap("mode", "upper", "nonNegative");
  const own = ofFamily(t, family, values);
  const against = byLogit && (args[names.length - 1] as Runtime | undefined)?.logOddsAgainst;
  if (!against) return own;
  w.use(against);
  const logit = kept(t, numberValue(fold("mul", against.expression, -1)));
  const twin = ofFamily(t, byLogit, [...values.slice(0, -1), logit]);
  return { ...own, member: (name) => member(t, name === "logDensity" ? twin : own, w.fromHost(name)) };
}

/** The items of an array. Distributions of several families get each other's fields, so that they have one type. */
export function asOneKind({ w }: Translator, items: readonly Argument[]): readonly Argument[] {
  const parts = items.flatMap((item) =>
    "of" in item && item.of ? [item.of as Required<DistributionValue>["of"]] : [],
  );
  if (parts.length < items.length || parts.every(([family]) => family === parts[0][0])) return items;
  const optional = (expression: Expression): Runtime => runtime(expression, scalarType(NUMBER | NULLISH));
  const absent = literal(w.codes.of(undefined));
  return parts.map(([own, values]) => {
    const fields = new Map(
      parts.flatMap(([family]) => fieldsOf(family)).map((field) => [field, optional(absent)]),
    );
    for (const [i, field] of fieldsOf(own).entries()) fields.set(field, optional(values[i]));
    return newRecord(w, fields);
  });
}

function callDerived(
  t: Translator,
  where: "truncated" | "locationScale",
  base: Value,
  options: Value,
): DistributionValue {
  const inner =
    (base as Partial<DistributionValue>).make ??
    refuse(`${where} can be compiled only on a distribution that is known by name.`);
  const given = optionsOf(
    t,
    where,
    options,
    where === "truncated" ? ["lower", "upper"] : ["location", "scale"],
  );
  const [lower, upper] = [given.get("lower"), given.get("upper")];
  // A bound may be infinite.
  if (lower && upper)
    checkRange(t.w, where, "upper - lower", fold("min", fold("sub", upper, lower), 1), "nonNegative");
  const make: Make = (m, lift) =>
    m[where](
      inner(m, lift),
      Object.fromEntries(
        [...given].map(([key, value]) => [key, value.kind === "number" ? value.value : lift(value)]),
      ),
    );
  const sample = (rng: Value): Value => {
    if (where === "truncated")
      return truncatedDraw(
        t,
        rng,
        (base as DistributionValue).of,
        lower ?? literal(-Infinity),
        upper ?? literal(Infinity),
      );
    const scale = given.get("scale") ?? literal(1);
    checkRange(t.w, where, "the size of scale", fold("abs", scale), "positive");
    const drawn = toNumber(t.w, call(t, member(t, base, t.w.fromHost("sample")), [rng]));
    return numberValue(fold("add", given.get("location") ?? 0, fold("mul", scale, drawn)));
  };
  return {
    kind: "builtin",
    make,
    member: (name) => (name === "sample" ? builtin(sample) : formulaMethod(t, make, name)),
  };
}

function hasFormulas(distribution: Distribution<number>): boolean {
  try {
    return !!new Catalogue(new Graph()).distribution("compile", "a distribution", distribution);
  } catch (error) {
    if (error instanceof FermiacError) return false;
    throw error;
  }
}

/** A distribution that was made outside the function. */
export function outsideDistribution(t: Translator, distribution: Distribution<number>): DistributionValue {
  const found = familyAndValues(distribution);
  const make: Make = (m) => m.distribution("compile", "a distribution", distribution);
  const { scalar, dimension } = distribution.shape;
  const own = found ? ofFamily(t, found[0], found[1].map(literal)) : { kind: "builtin" as const, make };
  const { make: factory, args = [] } = distribution.factoryCall ?? {};
  return {
    ...own,
    constant: distribution,
    member(name): Value {
      const property: unknown = Reflect.get(distribution, name);
      if (typeof property !== "function") return t.outsideValue(property);
      if (found) return member(t, own, t.w.fromHost(name));
      const isCalled = INVERSES.includes(name) || (scalar && LOGS[name] && !hasFormulas(distribution));
      if (isCalled || (name === "sample" && factory !== "categorical"))
        return hostMethod(t, distribution, name);
      if (factory !== "categorical" || (LOGS[name] !== undefined && name !== "logDensity"))
        return formulaMethod(t, make, name, scalar ? undefined : dimension);
      return member(t, call(t, exportedFunction(t, factory), [t.w.fromHost(args[0])]), t.w.fromHost(name));
    },
  };
}

/** A method of a distribution that has been kept in an array or a field. */
export function storedMethod(t: Translator, given: Runtime, name: string): Builtin | undefined {
  const { w } = t;
  const { shape } = given.type;
  if (shape?.kind !== "record" || shape.fields.has(name)) return undefined;
  if (shape.fields.has(NO_FAMILY))
    refuse(
      "In an array, only distributions of the families of one variable can be compiled. Give each other one a variable of its own.",
    );
  const families = FAMILIES.filter((family) => shape.fields.has(fieldsOf(family)[0]));
  if (families.length === 0) return undefined;
  const record = w.keep(given);
  const field = (key: string): Value => member(t, record, w.fromHost(key));
  // In an array of several families, each element has only its own family's fields.
  const apply = ([family, ...others]: Family[], args: Value[]): Value => {
    const own = (): Value =>
      call(
        t,
        member(
          t,
          ofFamily(
            t,
            family,
            fieldsOf(family).map((key) => kept(t, field(key))),
          ),
          w.fromHost(name),
        ),
        args,
      );
    return others.length === 0
      ? own()
      : choose(w, not(isNullish(w, field(fieldsOf(family)[0]))), own, () => apply(others, args));
  };
  return builtin((...args) =>
    apply(
      families,
      args.map((arg) => w.keep(arg)),
    ),
  );
}

export type Factory = (...args: unknown[]) => unknown;

function callExported(t: Translator, name: string, args: readonly Argument[]): Value {
  const [family, text] = [familyNamed(name), LIBRARY_FUNCTIONS[name]];
  if (text) return call(t, preludeFunction(text), args);
  const work = (...given: Value[]): Value => {
    if (family) return statedDistribution(t, name, given[0]) ?? callFactory(t, family, given);
    if (name === "truncated" || name === "locationScale") return callDerived(t, name, given[0], given[1]);
    return refuse(
      `${name} can be compiled only if its arguments are fixed. Call it outside, and name the result in uses.`,
    );
  };
  return call(t, builtin(work), args);
}

/** The distribution that a factory makes, unless it is a reduction, or refuses. The compiled code then refuses too. */
function madeNow(factory: Factory, args: unknown[]): Distribution<number> | undefined {
  try {
    const made = factory(...args);
    return made instanceof Distribution ? made : undefined;
  } catch {
    return undefined;
  }
}

/** One of Fermiac's factories or reductions, by its exported name. With fixed arguments, the `factory` itself is called. */
export function exportedFunction(t: Translator, name: string, factory?: Factory): Value {
  return {
    kind: "builtin",
    call(args): Value {
      const constants = constantsOf(t.w, args);
      const made = factory && constants && madeNow(factory, constants);
      return made ? outsideDistribution(t, made) : callExported(t, name, args);
    },
  };
}
