// Converts between a model's unconstrained points, on which samplers work, and the named values that users see.

import { CompiledFunction } from "../../../compiler/compiled-function.js";
import { concat } from "../../../compiler/graph/arrange.js";
import { copyOf } from "../../../compiler/graph/compound.js";
import { interpreter } from "../../../compiler/graph/interpret.js";
import type { Node } from "../../../compiler/graph/node.js";
import { withComplements } from "../../../compiler/passes/complements.js";
import { rescaled } from "../../../compiler/passes/rescale.js";
import { isArrayLike, toFiniteVector } from "../../../core/checks.js";
import { FermiacError, invalid, show } from "../../../core/errors.js";
import { suggestion } from "../../../core/suggest.js";
import type { ParameterSpace } from "../../../distributions/density/table-density.js";
import { levelInName } from "../../../results/level-names.js";
import type { Parameter } from "../distributions/parameter.js";
import type { Constraint } from "../expression/constraints.js";
import { type AxisLevels, inLevelOrder } from "../expression/levels.js";
import {
  type Dimensions,
  describe,
  readNumbers,
  shapeError,
  sizeOf,
  subscript,
} from "../expression/tensor.js";
import { unconstrain, unconstrainDraw } from "../expression/unconstrain.js";
import type { Trace } from "./trace.js";

/** A scalar, a vector, or the rows of a matrix. Along an axis that has levels, it is instead an object by level. */
export type ShapedValue = number | Float64Array | Float64Array[];

/** @internal A parameter, tracked value or observation. */
export interface Named {
  readonly name: string;
  readonly shape: Dimensions;
  readonly levels?: AxisLevels;
}

/** @internal The name of the element at a flat position. */
export function elementName({ name, shape, levels }: Named, at: number): string {
  if (!levels) return name + subscript(shape, at);
  const indices = shape.length === 1 ? [at] : [Math.floor(at / shape[1]), at % shape[1]];
  return `${name}[${indices.map((i, axis) => (levels[axis].length > 0 ? levelInName(levels[axis][i]) : i))}]`;
}

/** @internal */
export function elementNames(named: Named): string[] {
  return Array.from({ length: sizeOf(named.shape) }, (_, at) => elementName(named, at));
}

/** @internal A copy of flat values as a number, a vector or rows, or as objects by level. */
export function shaped(shape: Dimensions, values: Float64Array, levels: AxisLevels = []): ShapedValue {
  if (shape.length === 0) return values[0];
  const [width, [keys = [], ...inner]] = [shape[1] ?? 1, levels];
  if (shape.length === 1 && keys.length === 0) return values.slice();
  const parts = Array.from({ length: shape[0] }, (_, i) =>
    shaped(shape.slice(1), values.subarray(i * width, (i + 1) * width), inner),
  );
  return (keys.length > 0 ? Object.fromEntries(keys.map((key, i) => [key, parts[i]])) : parts) as ShapedValue;
}

/**
 * @internal Gives a parameter's bounds at a point. They may depend on earlier parameters, so only those need be set.
 */
export function constraintReader({
  constraint,
}: Parameter): (point: Float64Array) => Constraint<Float64Array> {
  const reader = (bound: Node | undefined): ((point: Float64Array) => Float64Array[]) =>
    interpreter(bound ? [bound] : []);
  const [lower, upper] = [reader(constraint.lower), reader(constraint.upper)];
  return (point) => ({ ...constraint, lower: lower(point)[0], upper: upper(point)[0] });
}

/** @internal */
export class ModelSpace implements ParameterSpace {
  #names: string[] | undefined;
  #readers: ReturnType<typeof constraintReader>[] | undefined;
  #reporter: CompiledFunction | undefined;
  #interpreter: ReturnType<typeof interpreter> | undefined;

  constructor(readonly trace: Trace) {}

  get names(): readonly string[] {
    this.#names ??= this.trace.reports.flatMap(elementNames);
    return this.#names;
  }

  constrain(points: Float64Array, stride: number, out: Float64Array, outStride: number, count: number): void {
    this.#reporter ??= new CompiledFunction(concat(this.#reported(withComplements)));
    this.#reporter.mapRows(points, stride, out, outStride, count);
  }

  /**
   * The nodes to report, with `rewrite` applied to the tracked values. Parameters stay as traced, so that `unconstrain`
   * inverts them, and a checkpoint's draws keep their bits.
   */
  #reported(rewrite: (nodes: Node[]) => Node[]): Node[] {
    const { parameters, reports } = this.trace;
    const declared = new Set(parameters.map(({ name }) => name));
    const nodes = copyOf(reports.map(({ node }) => node));
    const rewritten = rewrite(nodes);
    return reports.map(({ name }, i) => (declared.has(name) ? nodes[i] : rewritten[i]));
  }

  /** The values of each report at one point, without compiling. */
  reportsAt(point: Float64Array): Float64Array[] {
    this.#interpreter ??= interpreter(this.#reported((nodes) => rescaled(withComplements(nodes))));
    return this.#interpreter(point);
  }

  named(values: Float64Array): Record<string, ShapedValue> {
    let end = 0;
    const entries = this.trace.reports.map(({ name, shape, levels }) => {
      end += sizeOf(shape);
      return [name, shaped(shape, values.subarray(end - sizeOf(shape), end), levels)];
    });
    return Object.fromEntries(entries);
  }

  dispose(): void {
    this.#reporter?.release();
  }

  /**
   * The point for values given by name, with 0 for any parameter left out. An array is taken to be a point already.
   * With `drawn`, the values came from a sampler, and may have rounded to the edge of their support.
   */
  unconstrain(where: string, values: unknown, drawn = false): Float64Array {
    const { input, parameters, reports } = this.trace;
    if (isArrayLike(values) && values.length === input.length)
      return toFiniteVector(where, "initial", values);
    if (typeof values !== "object" || !values || ArrayBuffer.isView(values) || Array.isArray(values)) {
      const expected = `an object of parameters by name, or ${input.length} unconstrained numbers`;
      throw invalid(where, "initial", values, expected);
    }
    const given = new Map(Object.entries(values));
    const known = new Map(reports.map(({ name, levels }) => [name, levels]));
    for (const name of given.keys()) {
      if (known.has(name)) continue;
      const message = `${where}: the model has no parameter ${show(name)}.${suggestion(name, known.keys())}`;
      throw new FermiacError("unknown-name", message);
    }
    const point = new Float64Array(input.length);
    this.#readers ??= parameters.map(constraintReader);
    for (const [i, parameter] of parameters.entries()) {
      const { name, offset, constraint } = parameter;
      if (given.get(name) === undefined) continue;
      const read = readNumbers(
        where,
        name,
        inLevelOrder(where, name, given.get(name), known.get(name) ?? []),
      );
      const size = sizeOf(constraint.shape);
      if (read.shape.length > 0 && read.values.length !== size) {
        throw shapeError(where, `${name} is ${describe(constraint)}, but it was given ${describe(read)}.`);
      }
      const full = read.shape.length > 0 ? read.values : new Float64Array(size).fill(read.values[0]);
      const free = Float64Array.from((drawn ? unconstrainDraw : unconstrain)(this.#readers[i](point), full));
      if (!free.every(Number.isFinite))
        throw invalid(where, name, given.get(name), "strictly inside its constraints");
      point.set(free, offset);
    }
    return point;
  }
}
