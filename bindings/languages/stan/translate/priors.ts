// Finds each parameter's prior among the statements of the model block. Stan has no such notion, so this accepts only
// what is plainly one: a single statement, outside any loop or branch, that gives the whole parameter a distribution.
import { show, type Warning } from "../../../core/errors.js";
import {
  allocate,
  and,
  assign,
  type Container,
  computed,
  copy,
  failUnless,
  increase,
  isContainer,
  le,
  loop,
  loopWhile,
  lt,
  mapElements,
  type Numeric,
  not,
  offsetOf,
  type Scalar,
  variable,
  vector,
  writeProgram,
} from "../code/index.js";
import { type Block, type Output, type Step, type Term, type Tree, usesOf, walk } from "../syntax/tree.js";
import { BUILT_INS } from "./built-ins.js";
import { type Constants, translatorFor } from "./constants.js";
import { productOf, type Shape } from "./layout.js";
import type { Translator } from "./translator.js";
import { baseOf } from "./values.js";

const POSITIVE =
  /^(gamma|inv_gamma|exponential|lognormal|weibull|frechet|rayleigh|loglogistic|.*chi_square)$/;
/** The type of parameter that each family of vectors or matrices is a density of. */
const JOINT: Readonly<Record<string, string>> = {
  dirichlet: "simplex",
  lkj_corr: "corr_matrix",
  lkj_corr_cholesky: "cholesky_factor_corr",
  wishart: "cov_matrix",
  inv_wishart: "cov_matrix",
  wishart_cholesky: "cholesky_factor_cov",
  inv_wishart_cholesky: "cholesky_factor_cov",
  multi_normal: "none",
  multi_normal_prec: "none",
  multi_normal_cholesky: "none",
  multi_student_t: "none",
  multi_student_t_cholesky: "none",
};
const MAX_ATTEMPTS = 100_000;

/** A bound, if there is one. */
type Limits = [lower: Term | undefined, upper: Term | undefined];

export interface Prior {
  readonly name: string;
  readonly family: string;
  readonly args: readonly Term[];
  /** The bounds of `T[lower, upper]`. */
  readonly truncation: Limits;
  readonly steps: Block;
}

export interface Priors {
  /** In an order in which they can be drawn. It is absent unless every parameter has one. */
  readonly priors?: readonly Prior[];
  readonly warnings: readonly Warning[];
}

const isCall = (term: Term | undefined, name: RegExp): term is Extract<Term, { kind: "builtIn" }> =>
  term?.kind === "builtIn" && name.test(term.name);

/** The variable that a term is all of, perhaps inside one of these functions. */
function variableIn(term: Term | undefined, wrappers: RegExp): string | undefined {
  const inner = isCall(term, wrappers) && term.args.length === 1 ? term.args[0] : term;
  return inner?.kind === "variable" ? inner.name : undefined;
}

/** stanc3 writes a truncation as `if (y < lower) target += -∞; else if (y > upper) ...; else` the normalising term. */
function truncationIn(step: Step | undefined, name: string): Limits | undefined {
  if (step?.kind !== "if" || !isCall(step.test, /^logical_[lg]t$/)) return undefined;
  const {
    test,
    ifTrue: [first],
    ifFalse,
  } = step;
  const [variate, limit] = test.args;
  if (variableIn(variate, /^(min|max)$/) !== name) return undefined;
  if (first?.kind !== "addTarget" || !isCall(first.value, /^negative_infinity$/) || ifFalse.length === 0)
    return undefined;
  return test.name === "logical_gt" ? [undefined, limit] : [limit, truncationIn(ifFalse[0], name)?.[1]];
}

function candidatesIn(model: Block): Prior[] {
  return model.flatMap((step, k) => {
    if (step.kind !== "addTarget" || !isCall(step.value, /_lpdf$/)) return [];
    const [variate, ...args] = step.value.args;
    const name = variableIn(variate, /^to_vector$/);
    if (!name) return [];
    const truncation = truncationIn(model[k + 1], name);
    const family = step.value.name.replace(/_lpdf$/, "");
    return {
      name,
      family,
      args,
      truncation: truncation ?? [undefined, undefined],
      steps: model.slice(k, k + (truncation ? 2 : 1)),
    };
  });
}

function declaredLimits({ constraint: { name, args } }: Output): Limits {
  return [name.startsWith("lower") ? args[0] : undefined, name.includes("upper") ? args.at(-1) : undefined];
}

const number = (value: number): Term => ({
  kind: "number",
  text: `${value}`,
  type: { base: "real", rank: 0 },
});

function supportOf({ family, args }: Prior): Limits {
  if (family === "uniform") return [args[0], args[1]];
  if (/^beta(_proportion)?$/.test(family)) return [number(0), number(1)];
  return [POSITIVE.test(family) ? number(0) : /^pareto/.test(family) ? args[0] : undefined, undefined];
}

export function findPriors(tree: Tree, constants: Constants): Priors {
  /** A bound's value if it is a known number, and otherwise its text. */
  const keyOf = (term: Term): number | string => {
    let value: unknown;
    if ([...usesOf(term).names].every((name) => Object.hasOwn(constants, name)))
      writeProgram(() => {
        value = translatorFor({ tree, prints: false }, constants).value(term);
      });
    return typeof value === "number"
      ? value
      : JSON.stringify(term, (key, part) => (key === "type" ? undefined : part));
  };
  const isWithin = (inner: Term | undefined, outer: Term, side: number): boolean => {
    const [a, b] = [inner ? keyOf(inner) : side === 0 ? -Infinity : Infinity, keyOf(outer)];
    return a === b || (typeof a === "number" && typeof b === "number" && a < b === (side === 1));
  };

  const warnings: Warning[] = [];
  const warn = (message: string): [] => {
    warnings.push({ code: "improper-prior", message });
    return [];
  };
  const candidates = candidatesIn(tree.model);
  const parameters = tree.outputs.filter(({ block }) => block === "parameters");
  let pending = parameters.flatMap((parameter): Prior[] => {
    const { name, constraint } = parameter;
    const limits = declaredLimits(parameter);
    const own = candidates.filter((prior) => prior.name === name);
    // A flat prior from 0 to 1 is normalised as it stands.
    if (own.length === 0 && limits.every((limit, side) => limit && keyOf(limit) === side))
      return [
        { name, family: "uniform", args: limits as Term[], truncation: [undefined, undefined], steps: [] },
      ];
    const [prior] = own;
    const isElementwise = /^(none|offset_multiplier|.*bound)$/.test(constraint.name);
    const fits =
      own.length === 1 &&
      `${prior.family}_rng` in BUILT_INS &&
      (JOINT[prior.family] ? JOINT[prior.family] === constraint.name : isElementwise);
    if (!fits)
      return warn(
        `The prior of ${show(name)} is not known to integrate to 1, since no single statement such as "${name} ~ normal(0, 1)" gives all of it a distribution of its type. An evidence is right only if it does.`,
      );
    const isCut = limits.some(
      (limit, side) =>
        limit && ![supportOf(prior), prior.truncation].some((ends) => isWithin(ends[side], limit, side)),
    );
    if (isCut)
      warn(
        `The bounds of ${show(name)} cut its ${prior.family} prior short, so an evidence is too low unless the program makes up for that. Write the bounds again as a truncation, such as T[0, ].`,
      );
    return [prior];
  });
  if (pending.length < parameters.length) return { warnings };

  let mixes = false;
  walk([tree.functions, tree.transformedParameters, tree.model], (node) => {
    mixes ||=
      node.kind === "addJacobian" ||
      node.kind === "target" ||
      (node.kind === "builtIn" && node.name.endsWith("_jacobian"));
  });
  if (mixes)
    return {
      warnings: [
        ...warn(
          "The program uses target() or adds to the Jacobian, so its priors cannot be told from its likelihood.",
        ),
        ...warnings,
      ],
    };

  const priors: Prior[] = [];
  const drawn = new Set(Object.keys(constants));
  while (pending.length > 0) {
    const next = pending.find(({ args, truncation }) =>
      [...usesOf([args, truncation]).names].every((name) => drawn.has(name)),
    );
    if (!next) {
      warn(
        `The prior of ${show(pending[0].name)} is not known to integrate to 1, since it depends on more than data and other parameters, or on itself. An evidence is right only if it does.`,
      );
      return { warnings };
    }
    priors.push(next);
    drawn.add(next.name);
    pending = pending.filter((prior) => prior !== next);
  }
  return { priors, warnings };
}

/** Writes a draw from a prior, for a parameter of this shape. */
export function drawPrior(
  translator: Translator,
  { family, args, truncation }: Prior,
  shape: Shape,
): Numeric {
  const values = args
    .map((arg) => translator.value(arg) as Numeric)
    .map((x) => (isContainer(x) ? computed(x) : variable(x)));
  const draw = (...given: Numeric[]): Numeric =>
    BUILT_INS[`${family}_rng`].apply(
      { integers: [], addJacobian: () => undefined },
      given as never[],
    ) as Numeric;
  const { dims, rank } = shape;
  if (JOINT[family]) {
    const one = (...own: Numeric[]): Container =>
      computed(draw(...(family.startsWith("lkj") ? [dims[rank]] : []), ...own) as Container);
    if (rank === 0) return one(...values);
    const all = allocate(baseOf(shape), dims);
    loop(dims[0], (n) => {
      const item = one(...values.map((x) => (isContainer(x) && x.isArray ? x.item(n) : x)));
      loop(item.length, (i) => all.set([n, i], item.at(i)));
    });
    return all;
  }
  const [lower, upper] = truncation.map((limit, side) =>
    limit ? variable(translator.scalar(limit)) : (side - 0.5) * Infinity,
  );
  const drawOne = (...own: Scalar[]): Scalar => {
    const [x, attempts] = [variable(Number.NaN), variable(0)];
    loopWhile(
      () => not(and(le(lower, x), le(x, upper))),
      () => {
        failUnless(
          lt(attempts, MAX_ATTEMPTS),
          "too little of the prior lies within its truncation to draw from it",
        );
        increase(attempts, 1);
        assign(x, draw(...own) as Scalar);
      },
    );
    return x;
  };
  if (dims.length === 0) return drawOne(...(values as Scalar[]));
  const flat = copy(
    mapElements([vector(productOf(dims), () => 0), ...values], (_, ...own) => drawOne(...own)) as Container,
  );
  // `to_vector` takes a matrix by columns.
  return flat.view(baseOf(shape), dims, (...index) => [offsetOf([...dims].reverse(), index.reverse())]);
}
