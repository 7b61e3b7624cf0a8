// The builder, which is the `m` of `model((m) => ...)`. Its methods check what the model declares, and record it in a
// trace.

import { slice } from "../../../compiler/graph/arrange.js";
import { Graph } from "../../../compiler/graph/graph.js";
import { type Node, reachable } from "../../../compiler/graph/node.js";
import { checkCount, checkFunction } from "../../../core/checks.js";
import { FermiacError, invalid, show } from "../../../core/errors.js";
import { isPromise } from "../../../core/realms.js";
import { suggestion } from "../../../core/suggest.js";
import { type AnyDistribution, Catalogue } from "../distributions/catalogue.js";
import { checkDomain, known, type ModelDistribution } from "../distributions/distribution.js";
import type { Bundle, Matching, Traced } from "../expression/bundles.js";
import { constrain, freeShape } from "../expression/constraints.js";
import { Expression, lift, type Operand } from "../expression/expression.js";
import { type Functions, functionsOn } from "../expression/functions.js";
import { concatenated, stacked } from "../expression/indexing.js";
import { identityOf } from "../expression/linear-algebra.js";
import { checkOutsideSlope, type OdeOptions, traceOde } from "../expression/ode.js";
import { traceScan } from "../expression/scan.js";
import { expand, modelError, nodeOf, readNumbers, sizeOf, subscript } from "../expression/tensor.js";
import { checkFits, MAX_DIMENSION, type ParameterOptions, readConstraint } from "./parameter.js";
import type { Trace } from "./trace.js";

/** A number, an array of numbers, or an array of rows. `true` and `false` count as 1 and 0. */
export type ModelData =
  number | boolean | ArrayLike<number | boolean> | ArrayLike<ArrayLike<number | boolean>>;

/** Declares a model's parameters, data and observations, and makes its distributions and expressions. */
export type ModelBuilder = Declarations & Functions;

const MAX_IDENTITY = 10_000;

/** @internal The error for a model whose graph is too large. */
export const TOO_LARGE =
  "model: there are too many operations to compile. Replace JavaScript loops over the data by vector operations or m.scan, and keep the state of a scan small.";

/** The part of a model's builder that declares things. */
export class Declarations extends Catalogue {
  readonly #trace: Trace;
  readonly #replacements: ReadonlyMap<string, unknown>;
  readonly #data = new Map<string, Expression>();
  readonly #names = new Set<string>();
  /** The nodes that have been searched for NaN already. */
  readonly #clean = new Set<Node>();
  #dimension = 0;
  #scanDepth = 0;
  #slopeDepth = 0;
  #hasOde = false;
  #finished = false;

  /** @internal */
  constructor(replacements: ReadonlyMap<string, unknown>) {
    super(new Graph(TOO_LARGE));
    this.#replacements = replacements;
    // The input's length is settled when the trace ends.
    const input = this.graph.input(Infinity);
    this.#trace = {
      input,
      parameters: [],
      reports: [],
      observations: [],
      priorTerms: [],
      likelihoodTerms: [],
      addedAt: [],
    };
  }

  /**
   * Declares an unknown. The prior's support and the options decide how it is transformed for sampling.
   *
   * @param name - Its name in results. It must be unique, and have no square brackets.
   * @param prior - A continuous distribution, whose parameters may be expressions.
   * @param options - Its size, and any constraints beyond the prior's support.
   * @returns The parameter on its own scale.
   */
  param(name: string, prior: AnyDistribution, options: ParameterOptions = {}): Expression {
    const where = this.#claim("m.param", name);
    const distribution = this.distribution(where, "the prior", prior);
    const { bounded, ...constraint } = readConstraint(where, distribution, options);
    const { kind, shape, lower, upper } = constraint;
    const offset = this.#dimension;
    const free = freeShape(constraint);
    this.#dimension = checkCount(where, "the model's dimension", offset + sizeOf(free), 0, MAX_DIMENSION);
    const { graph } = this;
    const node = slice(this.#trace.input, offset, sizeOf(free));
    const { value, jacobian } = constrain(
      constraint,
      new Expression({ graph, shape: free, node, label: name }),
    );
    for (const term of [...jacobian, distribution.logDensityInside(value)]) {
      this.#trace.priorTerms.push(this.#checked(where, term));
    }
    const limit = (bound?: Expression): Node | undefined =>
      bound && nodeOf(where, bound.shape.length === 0 ? bound.tensor : expand(bound.tensor, shape));
    const law = distribution.traced(shape);
    this.#trace.parameters.push({
      name,
      offset,
      law,
      bounded,
      eventSize: distribution.eventSize(shape),
      constraint: { kind, shape, lower: limit(lower), upper: limit(upper) },
    });
    return this.#report(where, name, value);
  }

  /**
   * Reports a value with each draw, as parameters are, and returns it.
   *
   * @param name - Its name in results.
   * @param value - Any expression of the parameters and data.
   */
  track(name: string, value: Operand): Expression {
    const where = this.#claim("m.track", name);
    return this.#report(where, name, this.#lift(where, "the value", value));
  }

  /**
   * Names data, so that `withData` can replace them. Arrays that never change need no name.
   *
   * @param name - The key that `withData` takes.
   * @param values - Finite numbers, which are copied.
   */
  data(name: string, values: ModelData): Expression {
    const where = this.#open("m.data", name);
    if (this.#data.has(name)) throw repeated(where);
    const read = readNumbers(where, name, this.#replacements.get(name) ?? values);
    const data = new Expression({
      graph: this.graph,
      shape: read.shape,
      node: this.graph.data(read.values),
      label: name,
    });
    checkDomain(where, name, data, "real");
    this.#data.set(name, data);
    return data;
  }

  /**
   * Adds observed values to the likelihood.
   *
   * @param distribution - What the values came from. It broadcasts over them.
   * @param values - The observations, which must be in its support.
   */
  observe(distribution: AnyDistribution, values: Operand): void;
  /**
   * Adds observed values to the likelihood, and names them for `withData` and for predictions.
   *
   * @param name - The name of the observations.
   * @param distribution - What the values came from. It broadcasts over them.
   * @param values - The observations, which must be in its support.
   */
  observe(name: string, distribution: AnyDistribution, values: Operand): void;
  observe(...args: unknown[]): void {
    const named = typeof args[0] === "string";
    const [given, values] = args.slice(+named);
    const name = named ? (args[0] as string) : this.#nameFor(values);
    const where = this.#claim("m.observe", name);
    if (args.length !== 2 + +named)
      throw invalid(where, "the number of arguments", args.length, "2, or 3 with a name first");
    const distribution = this.distribution(where, "the distribution", given);
    const own = distribution.validate(where);
    const isData =
      named &&
      !this.#data.has(name) &&
      !(values instanceof Expression || (values as unknown[])?.[0] instanceof Expression);
    const observed = isData ? this.data(name, values as ModelData) : this.#lift(where, "values", values);
    const { shape } = observed;
    checkFits(where, distribution, own, shape);
    checkDomain(where, name, observed, "real");
    checkSupport(where, name, distribution, observed);
    this.#trace.likelihoodTerms.push(this.#checked(where, distribution.termsOf(observed)));
    this.#trace.observations.push({
      name,
      shape,
      law: distribution.traced(shape),
      eventSize: distribution.eventSize(shape),
    });
  }

  /**
   * Adds a term of your own to the log density, as part of the likelihood.
   *
   * @param term - A value of any shape. All its elements are added.
   */
  addLogDensity(term: Operand): void {
    const where = this.#open("m.addLogDensity");
    const value = this.#lift(where, "term", term);
    checkDomain(where, "term", value, "real");
    const count = this.#trace.likelihoodTerms.push(this.#checked(where, value));
    this.#trace.addedAt?.push(count - 1);
  }

  /**
   * A recurrence, compiled as a loop. The state and `over` may each be an object of several values.
   *
   * @param initial - The state before the first step.
   * @param over - A vector or matrix with an element or row for each step. For a number of steps, the item is the
   * step's index.
   * @param step - Returns the next state, from the state and one item.
   * @returns The state after each step: a vector for a scalar state, else a matrix with a row for each step.
   */
  scan<State extends Bundle, Over extends Bundle>(
    initial: State,
    over: Over,
    step: (state: Traced<State>, item: Traced<Over>) => NoInfer<Matching<State>>,
  ): Traced<State> {
    this.#scanDepth++;
    try {
      return traceScan(this.graph, initial, over, step, this.#scanDepth > 1) as Traced<State>;
    } finally {
      this.#scanDepth--;
    }
  }

  /**
   * Solves ordinary differential equations, with steps that adapt to the tolerances and an implicit method where the
   * system is stiff. The state may be a scalar, a vector, or an object of those. If a solve fails, the point is rejected.
   *
   * @param slope - Returns the state's rate of change, from the time and the state. It may use any expression.
   * @param initial - The state at the start.
   * @param times - When the state is wanted, in any order. None may be before the start.
   * @param options - The start, which is 0 by default, the tolerances and the limits.
   * @returns The state at each time: a vector for a scalar state, else a matrix with a row for each time.
   */
  ode<State extends Bundle>(
    slope: (t: Expression, state: Traced<State>) => NoInfer<Matching<State>>,
    initial: State,
    times: Operand,
    options: OdeOptions = {},
  ): Traced<State> {
    if (this.#scanDepth > 0)
      throw modelError(
        "m.ode",
        "this cannot be inside the step of an m.scan. Use a JavaScript loop of solves.",
      );
    this.#hasOde = true;
    this.#slopeDepth++;
    try {
      return traceOde(this.graph, slope, initial, times, options) as Traced<State>;
    } finally {
      this.#slopeDepth--;
    }
  }

  /** A number or an array as an expression. */
  constant(value: Operand): Expression {
    return this.#lift("m.constant", "value", value);
  }

  /** Scalars as a vector, or vectors as the rows of a matrix. */
  stack(parts: readonly Operand[]): Expression {
    return new Expression(stacked("m.stack", this.#parts("m.stack", parts)));
  }

  /** Scalars and vectors end to end, or matrices one below another. */
  concat(parts: readonly Operand[]): Expression {
    return new Expression(concatenated("m.concat", this.#parts("m.concat", parts)));
  }

  /** The identity matrix. */
  identity(size: number): Expression {
    checkCount("m.identity", "size", size, 1, MAX_IDENTITY);
    return new Expression({ graph: this.graph, shape: [size, size], node: identityOf(this.graph, size) });
  }

  /** @internal */
  finish(): Trace {
    this.#finished = true;
    for (const name of this.#replacements.keys()) {
      if (this.#data.has(name)) continue;
      const hint = suggestion(name, this.#data.keys());
      const message = `withData: the model has no data ${show(name)}.${hint} Name data with m.data(name, values) or m.observe(name, distribution, values).`;
      throw new FermiacError("unknown-name", message);
    }
    if (this.#dimension === 0)
      throw modelError("model", "there is nothing to sample. Declare a parameter with m.param.");
    if (this.#hasOde) {
      const { input, priorTerms, likelihoodTerms, reports } = this.#trace;
      checkOutsideSlope(input, [...priorTerms, ...likelihoodTerms, ...reports.map(({ node }) => node)]);
    }
    Object.assign(this.#trace.input, { length: this.#dimension });
    return this.#trace;
  }

  /**
   * A term's node. It throws if the term uses data that work out to NaN, unless a `select` or a zero weight may hide
   * them.
   */
  #checked(where: string, term: Expression): Node {
    const root = nodeOf(where, term.tensor);
    const unguarded = (node: Node): boolean =>
      !this.#clean.has(node) && node.op !== "select" && node.op !== "weigh";
    for (const node of reachable([root], unguarded)) {
      this.#clean.add(node);
      if (!node.values?.includes(Number.NaN)) continue;
      const message = `${where}: it depends on data that work out to NaN, at element ${node.values.findIndex(Number.isNaN)}. Look for the log or root of a negative number, or 0 / 0.`;
      throw new FermiacError("invalid-option", message);
    }
    return root;
  }

  #lift(where: string, name: string, value: unknown): Expression {
    return new Expression(lift(this.graph, where, name, value));
  }

  #parts(where: string, parts: readonly Operand[]): Expression["tensor"][] {
    if (!Array.isArray(parts) || parts.length === 0)
      throw invalid(where, "parts", parts, "an array of at least one value");
    return parts.map((part, i) => lift(this.graph, where, `parts[${i}]`, part));
  }

  #report(where: string, name: string, { tensor }: Expression): Expression {
    this.#trace.reports.push({ name, shape: tensor.shape, node: nodeOf(where, tensor) });
    return new Expression({ ...tensor, label: name });
  }

  /** An observation without a name takes that of its data, if they have one. */
  #nameFor(values: unknown): string {
    const label = values instanceof Expression ? values.tensor.label : undefined;
    const usable = label !== undefined && this.#data.has(label) && !this.#names.has(label);
    return usable ? label : `observation${this.#trace.observations.length + 1}`;
  }

  /** Checks that a declaration is allowed now, and returns how errors refer to it. */
  #open(method: string, ...name: [unknown?]): string {
    const where = name.length > 0 ? namedCall(method, name[0]) : method;
    if (this.#finished) throw modelError(where, "the model's function has already returned.");
    if (this.#slopeDepth > 0)
      throw modelError(where, "this cannot be inside the slope of an m.ode. Declare it before the m.ode.");
    if (this.#scanDepth === 0) return where;
    const remedy = "Return what it needs as part of the state, and use what m.scan returns.";
    throw modelError(where, `this cannot be inside the step of an m.scan. ${remedy}`);
  }

  /** As `#open`, and reserves the name among those that results and predictions use. */
  #claim(method: string, name: string): string {
    const where = this.#open(method, name);
    if (this.#names.has(name)) throw repeated(where);
    this.#names.add(name);
    return where;
  }
}

/** @internal Checks the name given to a method of the builder, and returns the call as errors show it. */
export function namedCall(method: string, name: unknown): string {
  if (typeof name === "string" && /^[^[\]]+$/.test(name)) return `${method}(${show(name)})`;
  throw invalid(method, "the name", name, "a string that is not empty and has no square brackets");
}

function repeated(where: string): FermiacError {
  return modelError(where, "that name is already in use. Give each its own.");
}

function checkSupport(
  where: string,
  name: string,
  distribution: ModelDistribution,
  observed: Expression,
): void {
  const at = known(distribution.contains(observed))?.indexOf(0) ?? -1;
  if (at < 0) return;
  const batch = observed.shape.slice(0, observed.shape.length - distribution.eventRank);
  const width = sizeOf(observed.shape) / sizeOf(batch);
  const values = known(observed)?.subarray(at * width, (at + 1) * width);
  const kind = distribution.discrete ? ", whose values are whole numbers" : "";
  const expected = `in the support of m.${distribution.name}${kind}`;
  throw invalid(where, name + subscript(batch, at), width === 1 ? values?.[0] : values, expected);
}

/** @internal Runs a model's function once, with `replacements` for its named data. */
export function traceModel(
  define: (m: ModelBuilder) => unknown,
  replacements: ReadonlyMap<string, unknown>,
): Trace {
  const declarations = new Declarations(replacements);
  const m = Object.assign(declarations, functionsOn(declarations.graph));
  const returned = checkFunction("model", "its argument", define)(m);
  if (isPromise(returned)) {
    // Whatever the function declares after its first await fails, and this error already says why.
    returned.then(undefined, () => undefined);
    throw modelError("model", "the function cannot be async. Load the data first.");
  }
  return declarations.finish();
}
