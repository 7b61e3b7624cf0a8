// The distributions that a model's function can make.

import type { Graph } from "../../../compiler/graph/graph.js";
import { checkExtra, isMapCall } from "../../../core/calls.js";
import { checkOptions } from "../../../core/checks.js";
import { FermiacError, invalid } from "../../../core/errors.js";
import { Distribution } from "../../../distributions/distribution.js";
import { FAMILIES } from "../../../distributions/families/all.js";
import { beta } from "../../../distributions/families/beta.js";
import { gamma } from "../../../distributions/families/gamma.js";
import { checkLogScale, logNormal } from "../../../distributions/families/log-normal.js";
import { normal } from "../../../distributions/families/normal.js";
import { weibull } from "../../../distributions/families/weibull.js";
import type { Family } from "../../../distributions/family.js";
import type * as library from "../../../distributions/index.js";
import { notExactlyOne } from "../../../distributions/rate-or-scale.js";
import { RELEASED_GRAPHS } from "../../../distributions/shortcut.js";
import { isStated, type Stated } from "../../../distributions/stated.js";
import { Expression, lift, type Operand } from "../expression/expression.js";
import { Categorical, OrderedLogistic, OrderedProbit } from "./categories.js";
import { type Bounds, Mixture } from "./composite.js";
import { LocationScale, Product } from "./derived.js";
import { ModelDistribution } from "./distribution.js";
import {
  Dirichlet,
  DirichletMultinomial,
  LkjCholesky,
  Multinomial,
  MultivariateNormal,
} from "./multivariate.js";
import { RELEASED_KINDS } from "./released.js";
import { Truncated } from "./truncated.js";
import { Univariate } from "./univariate.js";
import { Wishart } from "./wishart.js";

/** A distribution made by the builder, or one of the library's own with fixed parameters. */
export type AnyDistribution = ModelDistribution | Distribution<number> | Distribution<Float64Array>;

/** Arguments, with an operand allowed in place of each number. */
type WithOperands<Given> = Given extends number
  ? Operand
  : { [Key in keyof Given]: WithOperands<Given[Key]> };

/** The library's factories whose counterparts in a model take other arguments, or that have none. */
type Different =
  | "categorical"
  | "dirichlet"
  | "dirichletMultinomial"
  | "discrete"
  | "empirical"
  | "inverseWishart"
  | "mixture"
  | "multinomial"
  | "multivariateNormal"
  | "multivariateStudentT"
  | "negativeBinomial"
  | "product"
  | "wishart";

/** Every other factory of the library is a method of the builder too. */
type LibraryMethods = {
  [Name in keyof typeof library as Exclude<Name, Different>]: (typeof library)[Name] extends (
    ...args: infer Given
  ) => unknown
    ? (...args: { [Index in keyof Given]: WithOperands<Given[Index]> }) => ModelDistribution
    : never;
};

/** These also take plain numbers for two percentiles, or for a mean and sd. */
const STATED = { beta, gamma, logNormal, normal, weibull };

type FamilyMethods = Record<keyof typeof STATED, (stated: Stated) => ModelDistribution> & LibraryMethods;

/** The methods that the constructor adds, one for each family of one variable. */
export interface Catalogue extends FamilyMethods {
  /** The improper prior of density 1. Give bounds as options of `param`. */
  flat(): ModelDistribution;
  /** A Bernoulli with these log odds. */
  bernoulliLogit(logit: Operand): ModelDistribution;
  /** A binomial with these log odds. */
  binomialLogit(n: Operand, logit: Operand): ModelDistribution;
  /** A Poisson with this log mean. */
  poissonLog(logMean: Operand): ModelDistribution;
  /** Counts with variance mean + mean² / dispersion. */
  negativeBinomial(parameters: { mean: Operand; dispersion: Operand }): ModelDistribution;
  /** Failures before this many successes. */
  negativeBinomial(successes: Operand, p: Operand): ModelDistribution;
  /** A negative binomial with this log mean. */
  negativeBinomialLog(parameters: { logMean: Operand; dispersion: Operand }): ModelDistribution;
  /** Always this count. As a component of a mixture it inflates zeros. */
  pointMass(value?: Operand): ModelDistribution;
}

const KINDS = { Univariate, Mixture, Truncated, Dirichlet, LkjCholesky };

function kindsFor(graph: Graph): typeof KINDS {
  return RELEASED_GRAPHS.has(graph) ? RELEASED_KINDS : KINDS;
}

/** The library keeps a square matrix as its rows end to end. */
function withRows([parameters]: readonly unknown[]): Record<string, unknown> {
  const given = parameters as Record<string, Float64Array>;
  const name = "covariance" in given ? "covariance" : "scale";
  const size = Math.sqrt(given[name].length);
  const rows = Array.from({ length: size }, (_, i) => given[name].subarray(i * size, (i + 1) * size));
  return { ...given, [name]: rows };
}

/** The values of a family's parameters, in order, from the arguments of its method. */
function readArguments(graph: Graph, family: Family, args: readonly unknown[]): unknown[] {
  const names = Object.keys(family.parameters);
  if (!family.named)
    return names.map((name, i) => (args[i] === undefined ? family.defaults?.[name] : args[i]));
  const where = `m.${family.name}`;
  const given = (args[0] === undefined ? family.defaults : args[0]) as Record<string, unknown>;
  checkOptions(where, given, names.includes("rate") ? [...names, "scale"] : names);
  return names.map((name) => {
    if (name !== "rate") return given[name];
    if ((given.rate === undefined) === (given.scale === undefined)) throw notExactlyOne(where);
    return given.rate ?? new Expression(lift(graph, where, "scale", given.scale)).reciprocal();
  });
}

function makeUnivariate(graph: Graph, name: string, args: readonly unknown[]): ModelDistribution {
  const [first] = args;
  if (name in STATED && args.length === 1 && first?.constructor?.name === "Object" && isStated(first)) {
    if (Object.values(first).some((value) => typeof value === "object"))
      throw invalid(
        `m.${name}`,
        "percentiles, a mean and an sd",
        first,
        "plain numbers. For data or expressions, give the family's own parameters",
      );
    return makeUnivariate(graph, name, STATED[name as keyof typeof STATED](first).factoryCall?.args ?? []);
  }
  const forms = FAMILIES.filter((family) => family.name === name);
  // Where two forms share a name, one takes a single object and the other takes several arguments.
  const family = forms.find(({ named = false }) => named === (args[1] === undefined)) ?? forms[0];
  const names = family.named ? ["parameters"] : Object.keys(family.parameters);
  const own = names.length === 2 && isMapCall(args[0], args[1], args[2]) ? args.slice(0, 1) : args;
  const remedy = family.named
    ? `Give an object such as { ${Object.keys(family.parameters).join(", ")} }.`
    : "Bounds and a size are options of m.param, and m.truncated bounds any distribution.";
  checkExtra(`m.${name}(${names.join(", ")})`, remedy, ...own.slice(names.length));
  if (name === "logNormal" && typeof own[0] === "number")
    checkLogScale(own[0], typeof own[1] === "number" ? own[1] : 0);
  return new (kindsFor(graph).Univariate)(graph, family, readArguments(graph, family, own));
}

/** The part of a model's builder that makes distributions. Any parameter may be a number, data or an expression. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the constructor adds the interface's methods.
export class Catalogue {
  /** @internal */
  readonly graph: Graph;
  /** @internal */
  readonly families = FAMILIES;

  /** @internal */
  constructor(graph: Graph) {
    this.graph = graph;
    for (const { name } of this.families)
      Reflect.set(this, name, (...args: unknown[]) => makeUnivariate(graph, name, args));
  }

  /** A category from 0, with chance in proportion to `weights`: a vector, or a row for each observation. */
  categorical(weights: Operand): ModelDistribution {
    return new Categorical(this.graph, "categorical", { weights });
  }

  /** A categorical whose weights are exp(logits). */
  categoricalLogit(logits: Operand): ModelDistribution {
    return new Categorical(this.graph, "categoricalLogit", { logits });
  }

  /** A category from 0, with P(x ≤ k) = logistic(cutpoints[k] - predictor). */
  orderedLogistic(predictor: Operand, cutpoints: Operand): ModelDistribution {
    return new OrderedLogistic(this.graph, "orderedLogistic", { predictor, cutpoints });
  }

  /** A category from 0, with P(x ≤ k) = Φ(cutpoints[k] - predictor). */
  orderedProbit(predictor: Operand, cutpoints: Operand): ModelDistribution {
    return new OrderedProbit(this.graph, "orderedProbit", { predictor, cutpoints });
  }

  /** The counts of each category in `n` draws, whose shared chances are a Dirichlet. */
  dirichletMultinomial(n: Operand, concentration: Operand): ModelDistribution {
    return new DirichletMultinomial(this.graph, "dirichletMultinomial", { n, concentration });
  }

  /** The counts of each category in `n` draws. */
  multinomial(n: Operand, weights: Operand): ModelDistribution {
    return new Multinomial(this.graph, "multinomial", { n, weights });
  }

  /** The Dirichlet distribution, over vectors that sum to 1. */
  dirichlet(concentration: Operand): ModelDistribution {
    return new (kindsFor(this.graph).Dirichlet)(this.graph, "dirichlet", { concentration });
  }

  /** The Cholesky factor of a `size` × `size` correlation matrix R, with density ∝ det(R)^(eta - 1). */
  lkjCholesky(size: number, eta: Operand = 1): ModelDistribution {
    return new (kindsFor(this.graph).LkjCholesky)(this.graph, "lkjCholesky", { size, eta });
  }

  /** A positive definite matrix, with mean df × scale. */
  wishart(parameters: { df: Operand; scale: Operand }): ModelDistribution {
    checkOptions("m.wishart", parameters, ["df", "scale"]);
    return new Wishart(this.graph, "wishart", { ...parameters });
  }

  /** A positive definite matrix, with mean scale / (df - size - 1). */
  inverseWishart(parameters: { df: Operand; scale: Operand }): ModelDistribution {
    checkOptions("m.inverseWishart", parameters, ["df", "scale"]);
    return new Wishart(this.graph, "inverseWishart", { ...parameters });
  }

  /** Give exactly one of `covariance`, its lower factor `cholesky`, and its inverse `precision`. `mean` defaults to 0. */
  multivariateNormal(parameters: {
    mean?: Operand;
    covariance?: Operand;
    cholesky?: Operand;
    precision?: Operand;
  }): ModelDistribution {
    checkOptions("m.multivariateNormal", parameters, ["mean", "covariance", "cholesky", "precision"]);
    return new MultivariateNormal(this.graph, "multivariateNormal", { ...parameters });
  }

  /** Give exactly one of the matrix `scale` and its lower factor `cholesky`. `location` defaults to 0. */
  multivariateStudentT(parameters: {
    df: Operand;
    location?: Operand;
    scale?: Operand;
    cholesky?: Operand;
  }): ModelDistribution {
    checkOptions("m.multivariateStudentT", parameters, ["df", "location", "scale", "cholesky"]);
    return new MultivariateNormal(this.graph, "multivariateStudentT", {
      ...parameters,
      df: parameters.df,
      mean: parameters.location,
    });
  }

  /** Each element comes from one of the components, with chance in proportion to `weights`, by default equal. */
  mixture(components: readonly AnyDistribution[], weights?: Operand): ModelDistribution {
    const checked = this.#components(
      "m.mixture",
      components,
      "an array of distributions, followed by their weights",
    );
    return new (kindsFor(this.graph).Mixture)(this.graph, checked, weights);
  }

  /** Independent distributions side by side, as one vector. A component may itself be a vector. */
  product(components: readonly AnyDistribution[]): ModelDistribution {
    return new Product(this.graph, this.#components("m.product", components, "an array of distributions"));
  }

  /** The distribution of location + scale × X, by default with 0 and 1. */
  locationScale(
    distribution: AnyDistribution,
    options: { location?: Operand; scale?: Operand },
  ): ModelDistribution {
    checkOptions("m.locationScale", options, ["location", "scale"]);
    return new LocationScale(this.distribution("m.locationScale", "distribution", distribution), {
      ...options,
    });
  }

  #components(where: string, given: readonly AnyDistribution[], expected: string): ModelDistribution[] {
    if (!Array.isArray(given) || given.length === 0) throw invalid(where, "components", given, expected);
    return given.map((part, k) => this.distribution(where, `components[${k}]`, part));
  }

  /** A distribution restricted to the bounds, which it includes, and normalised again. */
  truncated(distribution: AnyDistribution, bounds: Bounds): ModelDistribution {
    checkOptions("m.truncated", bounds, ["lower", "upper"]);
    return new (kindsFor(this.graph).Truncated)(
      this.distribution("m.truncated", "distribution", distribution),
      { ...bounds },
    );
  }

  /** @internal */
  distribution(where: string, name: string, given: unknown): ModelDistribution {
    if (given instanceof ModelDistribution && given.graph === this.graph) return given;
    // The builder's distributions take the same arguments as the library's.
    const factoryCall = given instanceof Distribution ? given.factoryCall : undefined;
    if (factoryCall && this.families.some(({ name }) => name === factoryCall.make))
      return makeUnivariate(this.graph, factoryCall.make, factoryCall.args);
    const make: unknown = factoryCall && Reflect.get(Catalogue.prototype, factoryCall.make);
    if (factoryCall && typeof make === "function")
      return make.apply(
        this,
        /^multivariate|wishart$/i.test(factoryCall.make) ? [withRows(factoryCall.args)] : factoryCall.args,
      );
    if (factoryCall) {
      const source = /^(discrete|empirical|metalog)$/.test(factoryCall.make)
        ? ""
        : " from JavaScript functions";
      const problem = `${name} was made by ${factoryCall.make}${source}, which a model cannot compile. Write its log density with m.addLogDensity, on a parameter whose prior is m.flat().`;
      throw new FermiacError("invalid-option", `${where}: ${problem}`);
    }
    throw invalid(where, name, given, "a distribution made by this model's builder, such as m.normal(0, 1)");
  }
}
