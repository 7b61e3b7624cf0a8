// Prior and posterior predictive draws: simulated data sets, each with the parameters that made it.

import { interpreter } from "../../../compiler/graph/interpret.js";
import { knownValues } from "../../../compiler/graph/node.js";
import { checkCount, checkOptions, checkStorable } from "../../../core/checks.js";
import { FermiacError, show, type Warning } from "../../../core/errors.js";
import { streamRng } from "../../../distributions/proposal.js";
import { type Seed, streamFor } from "../../../random/method-seed.js";
import type { Rng } from "../../../random/rng.js";
import { countFromOne, recordedFromOne } from "../../../results/csv-names.js";
import type { Dependence } from "../../../results/dependence.js";
import { Sample } from "../../../results/sample.js";
import { columnOf, findParameter, indexOfParameter, type Parameter } from "../../../results/table.js";
import type { NamedValues } from "../../../run/initial.js";
import { describe, sizeOf } from "../expression/tensor.js";
import type { ModelData } from "../trace/data.js";
import { elementName, elementNames, type Named, type ShapedValue, shaped } from "../trace/space.js";
import type { Observed, Trace } from "../trace/trace.js";
import { drawInto, parameterReader } from "./draw.js";

/** New values for a model's data, by name. */
export type NewData = Readonly<
  Record<string, ModelData | readonly string[] | readonly object[] | NamedValues[string]>
>;

/** How to simulate data from a model. */
export interface PredictiveOptions {
  /** How many data sets to simulate: by default 1,000 from the prior, or one for each posterior draw. */
  samples?: number;
  /** New inputs to predict at, as `withData` takes them. The observations can be left out. */
  data?: NewData;
  /** Fixes the draws. */
  seed?: Seed;
}

/** A parameter, tracked value or observation, and where its values start in a row. */
interface Field extends Named {
  readonly start: number;
  /** The values that the model has for an observation. */
  readonly observed?: Float64Array;
}

/** @internal Unconstrained points to simulate at. */
export interface Points {
  readonly count: number;
  pointAt(draw: number): Float64Array;
  /** How the points depend on each other, once all have been read. By default they do not. */
  dependence?(): Dependence;
}

/** @internal The numbers that were observed, unless they are missing or depend on a parameter. */
export function observedValues({ values: node }: Observed): Float64Array | undefined {
  const values = node && knownValues(node);
  return values && (values.length === node.length ? values : new Float64Array(node.length).fill(values[0]));
}

function partOf({ shape, start }: Field, row: Float64Array): Float64Array {
  return row.subarray(start, start + sizeOf(shape));
}

/**
 * Simulated observations, with the parameters and tracked values of each draw. They have every summary of `Draws`,
 * with errors that allow for the chains or weights of the posterior that they came from.
 *
 * @example
 * ```ts
 * import { model } from "fermiac";
 *
 * const counts = model((m) => m.observe("y", m.poisson(m.param("rate", m.exponential())), [3, 1, 4]));
 * const simulated = counts.priorPredictive({ samples: 100, seed: 1 });
 * console.log(simulated.get("y[0]"), simulated.draw(0), simulated.bands("y"));
 * ```
 */
export class Predictive extends Sample<Float64Array> {
  /** @internal */
  static override readonly brand: string = "fermiac.Predictive";

  /** The names that `get` takes, in a new array. */
  declare readonly names: string[];
  readonly #fields: readonly Field[];
  readonly #names: readonly string[];
  readonly #named: ((row: Float64Array) => unknown) | undefined;

  /** @internal A model that has no `fields` names the values of a row by its `space`. */
  constructor(
    fields: readonly Field[],
    draws: Float64Array,
    dependence: Dependence,
    warnings: readonly Warning[],
    space?: { readonly names: readonly string[]; named(row: Float64Array): unknown },
  ) {
    const names = space?.names ?? fields.flatMap(elementNames);
    super({ names, draws, warnings, ...dependence });
    this.#fields = fields;
    this.#names = names;
    this.#named = space?.named.bind(space);
    // Programs may sort the names that they read, and find the warnings in a copy of this object.
    Object.defineProperties(this, {
      names: { get: () => countFromOne(names.slice(), recordedFromOne(names) ?? []), enumerable: false },
      warnings: { value: warnings, enumerable: true },
    });
  }

  /**
   * Every draw of one number, in a new array.
   *
   * @param name - One of `names`, such as `"mu"` or `"y[3]"`, or its index.
   */
  override get(name: Parameter): Float64Array {
    const isUnknown = typeof name === "string" && findParameter(this.#names, name) < 0;
    const field = isUnknown && this.#fields.find((each) => each.name === name.split("[")[0]);
    if (!field) return columnOf(this.table, indexOfParameter(this.#names, name));
    const message = `There is no ${show(name)}: ${field.name} is ${describe(field)}. Ask for one number, such as ${show(elementName(field, 0))}, or use draw(i).`;
    throw new FermiacError("unknown-name", message);
  }

  /**
   * One whole draw, by name. Its observations can go to `withData`.
   *
   * @param index - Which draw, from 0 to `samples` - 1.
   */
  draw(index: number): Record<string, ShapedValue> {
    checkCount("draw", "index", index, 0, this.samples - 1);
    const row = this.draws.subarray(index * this.dimension);
    if (this.#named) return this.#named(row) as Record<string, ShapedValue>;
    return Object.fromEntries(
      this.#fields.map((field) => [field.name, shaped(field.shape, partOf(field, row), field.levels)]),
    );
  }

  /** @internal The model's own values of each observation that has them, for plots. */
  get observed(): ReadonlyMap<string, Float64Array> {
    return new Map(
      this.#fields.flatMap(({ name, observed }) => (observed ? [[name, observed] as const] : [])),
    );
  }

  /** @internal */
  override get heading(): string {
    return `${this.samples} predictive draws`;
  }
}

/** @internal */
export function readOptions(where: string, options: PredictiveOptions): { samples?: number; rng: Rng } {
  checkOptions(where, options, ["samples", "seed", "data"]);
  const samples = options.samples === undefined ? undefined : checkCount(where, "samples", options.samples);
  return { samples, rng: streamRng(streamFor(where, options.seed)) };
}

/** @internal Simulates the observations at each of the points. */
export function simulate(
  where: string,
  { reports, observations, notes }: Trace,
  points: Points,
  rng: Rng,
  earlier: readonly Warning[] = [],
): Predictive {
  let width = 0;
  const fields = [...reports, ...observations].map(({ name, shape, levels }: Named, k): Field => {
    const note = notes?.observed[k - reports.length];
    width += sizeOf(shape);
    return { name, shape, levels, start: width - sizeOf(shape), observed: note && observedValues(note) };
  });
  checkStorable(where, points.count * width, "Ask for fewer samples.");
  const draws = new Float64Array(points.count * width);
  const failures = fields.map(() => 0);
  const report = interpreter(reports.map(({ node }) => node));
  const readers = observations.map(({ law }) => parameterReader(law));
  for (let draw = 0; draw < points.count; draw++) {
    const point = points.pointAt(draw);
    const row = draws.subarray(draw * width);
    const parts = fields.map((field) => partOf(field, row));
    for (const [k, values] of report(point).entries()) parts[k].set(values);
    for (const [k, { eventSize }] of observations.entries()) {
      drawInto(readers[k](point), eventSize, parts[reports.length + k], rng);
    }
    for (const [k, part] of parts.entries())
      for (let i = 0; i < part.length; i++) failures[k] += +Number.isNaN(part[i]);
  }
  const warnings = fields.flatMap(({ name, shape }, k): Warning[] => {
    const message = `${failures[k]} of the ${points.count * sizeOf(shape)} values of ${show(name)} are NaN, as the parameters of a distribution were out of range. The priors may be too wide.`;
    return failures[k] > 0 ? [{ code: "nan-draws", message }] : [];
  });
  return new Predictive(fields, draws, points.dependence?.() ?? {}, [...earlier, ...warnings]);
}
