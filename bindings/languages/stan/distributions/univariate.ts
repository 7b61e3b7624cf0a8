// Makes the density, the tails and the draws of one of Stan's distributions of one variable from one of the library's
// families. Each argument is a scalar, or has one element for each observation.
import type { Family } from "../../../distributions/family.js";
import { Univariate } from "../../model/distributions/univariate.js";
import {
  add,
  computed,
  draw,
  exp,
  isContainer,
  type Library,
  le,
  lt,
  mapElements,
  type Numeric,
  rejectUnless,
  type Scalar,
} from "../code/index.js";
import { checkDomain, type Domain } from "./domains.js";
import { type Formula, formula, sumOfFormula, type Term } from "./formulas.js";

type Suffix = "density" | "cdf" | "lcdf" | "lccdf" | "rng";

/** What a function requires of its arguments. */
export interface Signature {
  /** The names and domains of the parameters, in order. */
  readonly arguments: Readonly<Record<string, Domain>>;
  /** A value of y outside this is rejected. Any other that is outside the support has a density of 0. */
  readonly variate?: Domain;
  /** Pairs of arguments, y among them, that must be in order. */
  readonly order?: readonly (readonly [string, "below" | "at most", string])[];
}

/** One of Stan's distributions, as one of the library's. Its arguments are the family's, unless it says otherwise. */
export interface Entry extends Partial<Signature> {
  readonly family: Family;
  /** The family's parameters. */
  parameters?(...args: Term[]): (Term | number)[];
  /** What is added to the family's values. */
  shift?(...args: Term[]): Term | number;
  /** Takes the place of `variate` in the cdf and its logs. */
  readonly variateOfTails?: Domain;
  /** The functions that Stan has, if it lacks some. */
  readonly only?: readonly Suffix[];
}

/** The sum of a formula in named arguments. Scalars are checked once, and the rest element by element. */
function checkedSum(
  domains: Readonly<Record<string, Domain>>,
  order: Signature["order"],
  args: readonly Numeric[],
  build: Formula,
): Scalar {
  checkArguments(domains, order, args, (k) => !isContainer(args[k]));
  return sumOfFormula(args, build, (elements) =>
    checkArguments(domains, order, elements, (k) => isContainer(args[k])),
  );
}

/** Makes each check of scalars that involves an argument which is `due`. */
function checkArguments(
  domains: Readonly<Record<string, Domain>>,
  order: Signature["order"],
  args: readonly Numeric[],
  due: (position: number) => boolean,
): void {
  const names = Object.keys(domains);
  for (const [k, name] of names.entries()) if (due(k)) checkDomain(name, args[k], domains[name]);
  for (const [first, relation, second] of order ?? []) {
    const positions = [first, second].map((name) => names.indexOf(name));
    const [a, b] = positions.map((k) => args[k]);
    if (!positions.includes(-1) && positions.some(due) && !isContainer(a) && !isContainer(b))
      rejectUnless((relation === "below" ? lt : le)(a, b), `${first} must be ${relation} ${second}`, a);
  }
}

/** A log density of y that is summed over the observations. */
export const summed =
  ({ arguments: domains, variate = "number", order }: Signature, build: Formula) =>
  (...args: Numeric[]): Scalar =>
    checkedSum({ y: variate, ...domains }, order, args, build);

export function functionsOf(name: string, entry: Entry): Library {
  const { family, parameters, shift, variate, only } = entry;
  const signature: Signature = { arguments: family.parameters, ...entry };
  const isCount = family.discrete ?? false;
  /** A formula in y and Stan's arguments, from one in the family's own value. */
  const through =
    (of: (distribution: Univariate, x: Term) => Term | undefined): Formula =>
    (y, ...args) =>
      of(
        Univariate.unchecked(y.tensor.graph, family, parameters?.(...args) ?? args),
        y.sub(shift?.(...args) ?? 0),
      ) as Term;

  // Only data are ever exactly at an end of the support, where a continuous formula may not hold.
  const holds = (x: Term): boolean => !!variate && (!family.atEnds || !x.tensor.node?.values);
  const density = summed(
    signature,
    through((distribution, x) => (holds(x) ? distribution.logDensityInside(x) : distribution.masked(x))),
  );

  // The tails of counts are defined everywhere.
  const ofTails: Signature = isCount
    ? { ...signature, variate: "number", order: entry.order?.filter((pair) => !pair.includes("y")) }
    : { ...signature, variate: entry.variateOfTails ?? (variate === "positive" ? "count" : variate) };
  const [lcdf, lccdf] = [false, true].map((upper) =>
    summed(
      ofTails,
      through((distribution, x) => distribution.logTail(x, upper)),
    ),
  );

  const drawOne = (...args: Scalar[]): Scalar => {
    checkArguments(signature.arguments, entry.order, args, () => true);
    const value = (of: (...terms: Term[]) => Term | number): Scalar =>
      formula([0, ...args], (zero, ...terms) => zero.add(of(...terms)));
    const own = Object.keys(family.parameters).map((_, k) =>
      parameters ? value((...terms) => parameters(...terms)[k]) : args[k],
    );
    return add(draw(family.storedName ?? family.name, ...own), shift ? value(shift) : 0);
  };
  const rng = (...args: Numeric[]): Numeric => {
    const draws = mapElements(args, drawOne);
    return isContainer(draws) ? computed(draws) : draws;
  };

  const all = { density, cdf: (...args: Numeric[]) => exp(lcdf(...args)), lcdf, lccdf, rng };
  const suffixOf = (kind: string): string => (kind !== "density" ? kind : isCount ? "lpmf" : "lpdf");
  return Object.fromEntries(
    Object.entries(all)
      .filter(([kind]) => only?.includes(kind as Suffix) ?? true)
      .map(([kind, write]) => [`${name}_${suffixOf(kind)}`, write]),
  );
}
