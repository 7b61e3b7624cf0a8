// The builder, which is the `m` of `model((m) => ...)`. Its methods check what the model declares, and record it in a
// trace.

import { slice } from "../../../compiler/graph/arrange.js";
import { Graph } from "../../../compiler/graph/graph.js";
import { type Node, reachable } from "../../../compiler/graph/node.js";
import { checkCount, checkFunction } from "../../../core/checks.js";
import { FermiacError, invalid, show } from "../../../core/errors.js";
import { isPromise } from "../../../core/realms.js";
import { type AnyDistribution, Catalogue } from "../distributions/catalogue.js";
import { checkDomain, spread } from "../distributions/distribution.js";
import { nodesOf } from "../distributions/library.js";
import type { Bundle, Matching, Traced } from "../expression/bundles.js";
import { constrain, freeShape } from "../expression/constraints.js";
import { Expression, lift, type Operand } from "../expression/expression.js";
import { type Functions, functionsOn } from "../expression/functions.js";
import { concatenated, stacked } from "../expression/indexing.js";
import { Factor } from "../expression/levels.js";
import { identityOf } from "../expression/linear-algebra.js";
import { checkOutsideSlope, type OdeOptions, traceOde } from "../expression/ode.js";
import { traceScan } from "../expression/scan.js";
import { expand, modelError, nodeOf, sizeOf } from "../expression/tensor.js";
import { type DataColumns, type ModelData, NamedData, type Replacements, type UnlessArray } from "./data.js";
import { batchShape, misfitOf, shapeToPredict } from "./observed.js";
import { MAX_DIMENSION, type ParameterOptions, readConstraint, readSized } from "./parameter.js";
import type { Notes, Trace } from "./trace.js";

/** Declares a model's parameters, data and observations, and makes its distributions and expressions. */
export type ModelBuilder = Declarations & Functions;

const MAX_IDENTITY = 10_000;

/** @internal The error for a model whose graph is too large. */
export const TOO_LARGE =
  "model: there are too many operations to compile. Replace JavaScript loops over the data by vector operations or m.scan, and keep the state of a scan small.";

/** The part of a model's builder that declares things. */
export class Declarations extends Catalogue {
  readonly #trace: Trace & { notes: Notes };
  readonly #replacements: Replacements;
  readonly #data: NamedData;
  readonly #names = new Set<string>();
  /** The nodes that have been searched for NaN already. */
  readonly #clean = new Set<Node>();
  #dimension = 0;
  #scanDepth = 0;
  #slopeDepth = 0;
  #hasOde = false;
  #finished = false;

  /** @internal */
  constructor(replacements: Replacements) {
    super(new Graph(TOO_LARGE));
    this.#replacements = replacements;
    this.#data = new NamedData(this.graph, replacements);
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
      notes: { observed: [], factors: this.#data.factors },
    };
  }

  /**
   * Declares an unknown. The prior's support and the options decide how it is transformed for sampling.
   *
   * @param name - Its name in results. It must be unique, and have no square brackets.
   * @param prior - A continuous distribution, whose parameters may be expressions.
   * @param options - Its size or levels, and any constraints beyond the prior's support.
   * @returns The parameter on its own scale.
   */
  param(name: string, prior: AnyDistribution, options: ParameterOptions = {}): Expression {
    const where = this.#claim("m.param", name);
    const distribution = this.distribution(where, "the prior", prior);
    const { sized, levels } = readSized(where, options);
    const { bounded, ...constraint } = readConstraint(where, distribution, sized);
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
    return this.#report(where, name, new Expression(value.tensor, levels));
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
   * Names rows that have a column called `length`, whose type would otherwise pass for that of a matrix.
   *
   * @param name - The key that `withData` takes.
   * @param rows - As for any other rows.
   */
  data<Row extends { readonly length: number }>(
    name: string,
    rows: readonly Row[] & UnlessArray<Row>,
  ): DataColumns<Row>;
  /**
   * Names data, so that `withData` can replace them. Arrays that never change need no name.
   *
   * @param name - The key that `withData` takes.
   * @param values - Finite numbers, which are copied.
   */
  data(name: string, values: ModelData): Expression;
  /**
   * Names a column of strings, which can size and index a parameter.
   *
   * @param name - The key that `withData` takes.
   * @param values - The level of each row.
   */
  data<Level extends string>(name: string, values: readonly Level[]): Factor<Level>;
  /**
   * Names rows of objects, and returns their columns. `withData` can replace the rows, or a column by its own name.
   *
   * @param name - The key that `withData` takes.
   * @param rows - Objects of numbers, booleans, strings or arrays of numbers. Columns that are not read may hold anything.
   */
  data<Row extends object>(name: string, rows: readonly Row[]): DataColumns<Row>;
  data(name: string, values: unknown): unknown {
    const where = this.#open("m.data", name);
    if (this.#data.declares(name)) throw repeated(where);
    return this.#data.declare(where, name, values);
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
      !this.#data.declares(name) &&
      !(
        values instanceof Expression ||
        values instanceof Factor ||
        (values as unknown[])?.[0] instanceof Expression
      );
    const observed = this.#lift(where, "values", isData ? this.data(name, values as ModelData) : values);
    const { likelihoodTerms, observations, notes } = this.#trace;
    const lacking = this.#data.lacking([nodeOf(where, observed.tensor)]);
    const misfit = lacking ? undefined : misfitOf(where, name, distribution, own, observed);
    const isOlder = this.#data.isOlder(observed);
    if (misfit && !isOlder) throw misfit;
    const { shapesBefore } = this.#replacements;
    const isUnobserved = !!(lacking || misfit || (isOlder && shapesBefore));
    const shape = isUnobserved
      ? shapeToPredict(own, observed.shape, shapesBefore?.get(name))
      : observed.shape;
    const batch = batchShape(distribution, shape);
    if (isUnobserved) {
      notes.unobserved ??=
        lacking ??
        `the values of ${show(name)} do not fit the new data (${misfit?.message.replace(/\.$/, "")})`;
      notes.observed.push({ own, batch });
    } else {
      const term = this.#checked(where, distribution.termsOf(observed));
      likelihoodTerms.push(term);
      // The term of a multivariate distribution may be a summary of all its rows. New nodes would change the model's
      // hash, so they are made only when they are needed.
      const isPointwise = distribution.eventRank === 0 && term.length === sizeOf(batch);
      const logDensities = (): Node => (isPointwise ? term : spread(distribution.masked(observed), batch));
      notes.observed.push({ own, batch, values: observed.tensor.node, logDensities });
    }
    observations.push({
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
    this.#data.checkReplaced();
    this.#leaveOutLacking();
    if (this.#dimension === 0)
      throw modelError("model", "there is nothing to sample. Declare a parameter with m.param.");
    if (this.#hasOde) {
      const { input, priorTerms, likelihoodTerms, reports } = this.#trace;
      checkOutsideSlope(input, [...priorTerms, ...likelihoodTerms, ...reports.map(({ node }) => node)]);
    }
    Object.assign(this.#trace.input, { length: this.#dimension });
    return this.#trace;
  }

  /** @internal Words on the columns that the model has read and that new rows lack. */
  get lacking(): string | undefined {
    return this.#data.lacking();
  }

  /** Predictions can do without a tracked value or an added term that needs a lacking column, but with nothing else. */
  #leaveOutLacking(): void {
    if (!this.lacking) return;
    const { priorTerms, likelihoodTerms, observations, reports, notes } = this.#trace;
    const needed = this.#data.lacking([...priorTerms, ...observations.flatMap(({ law }) => nodesOf(law))]);
    if (needed) throw modelError("withData", `${needed}, which the model needs.`);
    notes.unobserved ??= this.#data.lacking(likelihoodTerms);
    reports.splice(0, reports.length, ...reports.filter(({ node }) => !this.#data.lacking([node])));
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
    return new Expression(
      lift(this.graph, where, name, value),
      value instanceof Expression ? value.levels : undefined,
    );
  }

  #parts(where: string, parts: readonly Operand[]): Expression["tensor"][] {
    if (!Array.isArray(parts) || parts.length === 0)
      throw invalid(where, "parts", parts, "an array of at least one value");
    return parts.map((part, i) => lift(this.graph, where, `parts[${i}]`, part));
  }

  #report(where: string, name: string, { tensor, levels }: Expression): Expression {
    this.#trace.reports.push({ name, shape: tensor.shape, node: nodeOf(where, tensor), levels });
    return new Expression({ ...tensor, label: name }, levels);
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

/** @internal Runs a model's function once, with `replacements` for its named data. */
export function traceModel(define: (m: ModelBuilder) => unknown, replacements: Replacements): Trace {
  const declarations = new Declarations(replacements);
  const m = Object.assign(declarations, functionsOn(declarations.graph));
  let returned: unknown;
  try {
    returned = checkFunction("model", "its argument", define)(m);
  } catch (cause) {
    // A lacking column passes for an unknown, so an error about it may not say what is wrong.
    const { lacking } = declarations;
    if (!lacking || !(cause instanceof FermiacError) || cause.code !== "invalid-model") throw cause;
    if (cause.message.startsWith("withData")) throw cause;
    throw new FermiacError(cause.code, `${cause.message} Note that ${lacking}.`, { cause });
  }
  if (isPromise(returned)) {
    // Whatever the function declares after its first await fails, and this error already says why.
    returned.then(undefined, () => undefined);
    throw modelError("model", "the function cannot be async. Load the data first.");
  }
  return declarations.finish();
}
