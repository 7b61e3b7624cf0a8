// Converts between a Stan model's unconstrained points and the values that its draws report: the parameters, the
// transformed parameters and the generated quantities, with CmdStan's names and in its order.
import { isArrayLike, toFiniteVector } from "../../core/checks.js";
import { FermiacError, invalid, show, type Warning } from "../../core/errors.js";
import { suggestion } from "../../core/suggest.js";
import type { ParameterSpace } from "../../distributions/density/table-density.js";
import { Rng } from "../../random/rng.js";
import { stateFromSeed } from "../../random/seed.js";
import { seededState } from "../../random/streams.js";
import { countFromOne } from "../../results/csv-names.js";
import type { Settings } from "./translate/constants.js";
import { readValue } from "./translate/json.js";
import { eachIndex, type Leaf, positionOf, type Shape } from "./translate/layout.js";
import { BLOCKS, type Programs, type Variable } from "./translate/programs.js";
import { Runner } from "./translate/runner.js";
import { numbersOf } from "./translate/values.js";

/** A number, a vector, an array of values, or a tuple as an object with the keys "1", "2" and so on. */
export type StanValue = number | Float64Array | StanValue[] | { [item: string]: StanValue };

/** Adds a word to a hash, by the finaliser of MurmurHash3. */
function mix(hash: number, word: number): number {
  let mixed = hash ^ word;
  mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

const countLeaves = ({ items }: Shape): number =>
  items?.reduce((count, item) => count + countLeaves(item), 0) ?? 1;

/** The part of a variable at `index`, whose first `outer` numbers index the arrays of tuples around it. */
function partAt(
  row: Float64Array,
  shape: Shape,
  leaves: readonly Leaf[],
  index: number[],
  outer: number,
): StanValue {
  const axis = index.length - outer;
  if (axis < shape.dims.length) {
    const items = Array.from({ length: shape.dims[axis] }, (_, i) =>
      partAt(row, shape, leaves, [...index, i], outer),
    );
    return axis === shape.dims.length - 1 && !shape.items ? Float64Array.from(items as number[]) : items;
  }
  if (!shape.items) return row[positionOf(leaves[0], index) as number];
  const rest = [...leaves];
  return Object.fromEntries(
    shape.items.map((item, k) => [
      k + 1,
      partAt(row, item, rest.splice(0, countLeaves(item)), index, index.length),
    ]),
  );
}

interface Failures {
  count: number;
  first?: FermiacError;
}

export class StanSpace implements ParameterSpace {
  #names: string[] | undefined;
  readonly #failures = new WeakMap<Float64Array, Failures>();
  #key: Int32Array | undefined;
  readonly #runners = new Map<string, Runner>();

  constructor(
    readonly programs: Programs,
    readonly settings: Settings,
  ) {}

  get names(): readonly string[] {
    if (!this.#names) {
      const { variables, width } = this.programs;
      const names = new Array<string>(width);
      for (const leaf of variables.flatMap(({ leaves }) => leaves))
        eachIndex(leaf.dims, (index) => {
          names[positionOf(leaf, index) as number] = leaf.nameOf(index);
        });
      const indexed = variables.filter(({ shape }) => shape.dims.length > 0 || shape.items);
      this.#names = countFromOne(
        names,
        indexed.map(({ name }) => name),
      );
    }
    return this.#names;
  }

  /** The code for a program, which is compiled on first use. */
  runner(key: string, make: () => Runner): Runner {
    if (!this.#runners.has(key)) this.#runners.set(key, make());
    return this.#runners.get(key) as Runner;
  }

  /**
   * Fills a row of output, from a point or from a row that has the parameters. It returns the error of a block that
   * failed, whose values and all later ones are NaN.
   */
  writeRow(
    from: "point" | "row",
    input: Float64Array,
    row: Float64Array,
    rng: () => Rng,
  ): FermiacError | undefined {
    const { programs, settings } = this;
    let failure: FermiacError | undefined;
    for (let k = BLOCKS.length - 1; k >= 0; k--) {
      const make = (): Runner =>
        new Runner(
          programs.outputs(BLOCKS[k], from),
          Math.max(1, input.length),
          Math.max(1, row.length),
          failure ? undefined : settings.print,
        );
      const runner = this.runner(`${from} ${k}`, make);
      if (runner.draws) runner.rng = rng();
      try {
        runner.run(input.length > 0 ? input : new Float64Array(1), row.length > 0 ? row : undefined);
        return failure;
      } catch (error) {
        // A loop that never ends would take as long again at every draw.
        if (!(error instanceof FermiacError) || error.code === "too-large") throw error;
        failure ??= error;
      }
    }
    row.fill(Number.NaN);
    return failure;
  }

  /** A point seeds its own generated quantities, so they do not depend on how the draws were made or split. */
  rngAt(point: Float64Array, draw: number): Rng {
    const words = new Int32Array(point.buffer, point.byteOffset, 2 * point.length);
    this.#key ??= stateFromSeed("stanModel", this.settings.seed);
    const [low, high] = [this.#key[0], this.#key[1]].map((key) => words.reduce(mix, mix(key, draw)));
    return Rng.adopt(seededState(low, high), 0);
  }

  constrain(
    points: Float64Array,
    stride: number,
    out: Float64Array,
    outStride: number,
    count: number,
    first?: number,
  ): void {
    const { dimension, width } = this.programs;
    this.writeRows(out, count, (i) => {
      const point = points.subarray(i * stride, i * stride + dimension);
      const rng = (): Rng => this.rngAt(point, first === undefined ? 0 : first + i);
      return this.writeRow("point", point, out.subarray(i * outStride, i * outStride + width), rng);
    });
  }

  /** Calls `write` for each row of `out`, and keeps count of the failures that it returns. */
  writeRows(out: Float64Array, count: number, write: (row: number) => FermiacError | undefined): void {
    const failures: Failures = { count: 0 };
    for (let i = 0; i < count; i++) {
      const failure = write(i);
      failures.first ??= failure;
      if (failure) failures.count++;
    }
    this.#failures.set(out, failures);
  }

  warningsFor(outs: readonly Float64Array[]): Warning[] {
    const all = outs.flatMap((out) => this.#failures.get(out) ?? []).filter(({ count }) => count > 0);
    if (all.length === 0) return [];
    const count = all.reduce((total, each) => total + each.count, 0);
    const message = `The program stopped with an error in ${count} draws, where the values of that block are NaN. The first was this. ${all[0].first?.message}`;
    return [{ code: "nan-draws", message }];
  }

  /** The same space, but with new random numbers at every call, by which `optimize` knows what is random. */
  get redrawn(): ParameterSpace {
    let calls = 0;
    return {
      names: this.names,
      named: (row) => this.named(row),
      unconstrain: (where, values) => this.unconstrain(where, values),
      constrain: (points, stride, out, outStride, count) =>
        this.constrain(points, stride, out, outStride, count, calls++),
    };
  }

  named(row: Float64Array): Record<string, StanValue> {
    return Object.fromEntries(
      this.programs.variables.map(({ name, shape, leaves }) => [name, partAt(row, shape, leaves, [], 0)]),
    );
  }

  /** The point for a row of output that is followed by a flag for each parameter, which is 0 to leave it at 0. */
  invert(row: Float64Array, checked: boolean): Float64Array {
    const { programs } = this;
    const make = (): Runner =>
      new Runner(programs.inverse(checked), row.length, Math.max(1, programs.dimension));
    return this.runner(`inverse ${checked}`, make).run(row).subarray(0, programs.dimension);
  }

  unconstrain(where: string, values: unknown): Float64Array {
    const { dimension, width, variables, parameters } = this.programs;
    if (isArrayLike(values) && values.length === dimension) return toFiniteVector(where, "initial", values);
    if (typeof values !== "object" || !values || isArrayLike(values))
      throw invalid(
        where,
        "initial",
        values,
        `an object of parameters by name, or ${dimension} unconstrained numbers`,
      );
    const given = new Map(Object.entries(values));
    const known = variables.map(({ name }) => name);
    for (const name of given.keys()) {
      if (known.includes(name)) continue;
      throw new FermiacError(
        "unknown-name",
        `${where}: the model has no parameter ${show(name)}.${suggestion(name, known)}`,
      );
    }
    const row = new Float64Array(this.programs.flaggedWidth);
    for (const [k, { name, shape, leaves }] of parameters.entries()) {
      if (given.get(name) === undefined) continue;
      row[width + k] = 1;
      for (const [which, numbers] of numbersOf(
        readValue(where, "invalid-option", name, shape, given.get(name)),
      ).entries()) {
        let next = 0;
        eachIndex(leaves[which].dims, (index) => {
          row[positionOf(leaves[which], index) as number] = numbers[next++];
        });
      }
    }
    let point: Float64Array;
    try {
      point = this.invert(row, true);
    } catch (cause) {
      if (!(cause instanceof FermiacError)) throw cause;
      throw new FermiacError("invalid-option", `${where}: ${cause.message.replace(/^At .*?: /, "")}`, {
        cause,
      });
    }
    const edge = this.parameterAt(point.findIndex((x) => !Number.isFinite(x)));
    if (edge) throw invalid(where, edge.name, given.get(edge.name), "strictly inside its constraints");
    return point;
  }

  /** The parameter that an axis of a point belongs to. */
  parameterAt(axis: number): Variable | undefined {
    return this.programs.parameters.filter(({ free }) => free[0].offset <= axis).at(-1);
  }

  dispose(): void {
    for (const runner of this.#runners.values()) runner.dispose();
  }
}
