// Gives a meaning to a program's `draw` statements. Each calls a method of a distribution: `sample`, or one such as
// `quantile` that has no formula in the compiled language. Scalar code calls the library's JavaScript for each. Lanes use a
// kernel where there is one.
import { kernelModule } from "#kernels/lanes";
import * as L from "../../../assembly/compiler/program/lanes/layout";
import { type DrawKernel, type LaneDraw, laneDraw } from "../../compiler/program/lanes/draws.js";
import { type Expression, forEachStatement, type Program } from "../../compiler/program/program.js";
import type { Point } from "../../core/point.js";
import { packable } from "../../distributions/density/foreign.js";
import { truncated } from "../../distributions/derived/truncated.js";
import type { Distribution } from "../../distributions/distribution.js";
import type { Family } from "../../distributions/family.js";
import { streamRng } from "../../distributions/proposal.js";
import type { UnivariateDistribution } from "../../distributions/univariate.js";
import { linkTable } from "../../engine/density-table.js";
import { doubles, ints } from "../../engine/memory.js";
import { load } from "../../engine/modules.js";
import { pinned, type Resident } from "../../engine/resident.js";
import { Rng } from "../../random/rng.js";
import { STATE_HALVES } from "../../random/streams.js";
import { familyOf } from "../model/distributions/library.js";

/** What a `draw` statement calls. Its arguments are any that the method takes, the family's parameters, and any bounds. */
export interface HostCall {
  /** A family's stored name, or the index of one of the translation's `distributions`. */
  readonly of: string | number;
  /** By default it is `sample`. */
  readonly method?: string;
  readonly truncated?: boolean;
}

/** The statement's `family`. For a plain draw, that is just the family's name. */
export const encodeCall = (call: HostCall): string =>
  typeof call.of === "string" && !call.method && !call.truncated ? call.of : JSON.stringify(call);

const decodeCall = (name: string): HostCall => (name[0] === "{" ? JSON.parse(name) : { of: name });

export function callsHost({ functions }: Program): boolean {
  let found = false;
  for (const { body } of functions)
    forEachStatement(body, ({ kind }) => {
      found ||= kind === "draw";
    });
  return found;
}

/** How many draws must be the same for a distribution's kernel to stand in for its `sample`. */
const TRIAL_DRAWS = 64;
const ROUNDING = 1e-12;

/** Some kernels draw in another way than `sample`, one that pays only for many draws at once. */
function fillsAsItSamples(distribution: Distribution<Point>): boolean {
  const [bySample, byKernel] = [new Rng(1), new Rng(1)];
  const { engine, shape } = distribution;
  const close = engine.openScope();
  try {
    const density = engine.pinned(distribution.pack("compile", shape));
    const drawn = new Float64Array(shape.dimension);
    for (let trial = 0; trial < TRIAL_DRAWS; trial++) {
      engine.drawPoints(density, byKernel.state, drawn, 1);
      const expected = valuesOf(distribution.sample(bySample));
      if (!drawn.every((x, j) => Math.abs(x - expected[j]) <= ROUNDING * Math.abs(x))) return false;
    }
    return true;
  } finally {
    close();
  }
}

const valuesOf = (point: Point): ArrayLike<number> => (typeof point === "number" ? [point] : point);

export class HostCalls {
  /** The addresses of the distributions that kernels draw from, once they are pinned. */
  readonly #addresses = new Map<Distribution<Point>, number>();
  /** The latest vector that scalar code drew from each. */
  readonly #latest = new Map<string, Float64Array>();

  constructor(readonly distributions: readonly Distribution<Point>[]) {}

  /** Readies the distributions for lanes, until the current scope ends. */
  pin(): void {
    for (const distribution of this.#addresses.keys()) {
      const density = packable(distribution).pack("compile", distribution.shape);
      this.#addresses.set(distribution, (pinned(density) as Resident).address);
    }
    linkTable();
  }

  /** A vector's values are asked for in turn, by their index, and the first of them makes the draw. */
  forScalarCode(name: string, generator: () => Rng): (...args: number[]) => number {
    // The commonest draw is worth making without a distribution.
    if (name === "normal") return (mean, sd) => mean + sd * generator().normal();
    const call = this.#callOf(name);
    if (this.#widthOf(name) === undefined) return (...args) => call(generator(), args) as number;
    const drawn = this.#latest;
    return (index) => {
      if (index === 0) drawn.set(name, call(generator(), []) as Float64Array);
      return (drawn.get(name) as Float64Array)[index];
    };
  }

  forLanes(name: string, given: readonly Expression[]): LaneDraw {
    const own = laneDraw(name, given);
    if (own) return own;
    const { of, method } = decodeCall(name);
    const width = this.#widthOf(name);
    const args = width === undefined ? given : [];
    const distribution = typeof of === "number" && !method ? this.distributions[of] : undefined;
    if (!(distribution && (this.#addresses.has(distribution) || fillsAsItSamples(distribution))))
      return { kernel: this.#inJavaScript(name, args.length), args, width };
    this.#addresses.set(distribution, 0);
    const { densityLanes } = load(kernelModule);
    const kernel: DrawKernel = (list, count, at) =>
      densityLanes(list, count, at, this.#addresses.get(distribution) as number);
    return { kernel, args, width };
  }

  #widthOf(name: string): number | undefined {
    const { of, method } = decodeCall(name);
    const shape = typeof of === "number" && !method ? this.distributions[of].shape : undefined;
    return shape?.scalar === false ? shape.dimension : undefined;
  }

  #callOf(name: string): (rng: Rng, args: number[]) => Point {
    const { of, method, truncated: isTruncated } = decodeCall(name);
    const make = (args: number[]): Distribution<Point> => {
      if (typeof of === "number") return this.distributions[of];
      const { create } = familyOf(of) as Required<Family>;
      if (!isTruncated) return create(...args);
      const [lower, upper] = args.slice(-2);
      return truncated(create(...args.slice(0, -2)), { lower, upper });
    };
    if (!method) return (rng, args) => make(args).sample(rng);
    return (_rng, [x, ...args]) => (make(args) as UnivariateDistribution)[method as "quantile"](x);
  }

  #inJavaScript(name: string, argumentCount: number): DrawKernel {
    const call = this.#callOf(name);
    const state = new Int32Array(STATE_HALVES);
    const rng = streamRng(state);
    return (list, count, at) => {
      for (let i = 0; i < count; i++) {
        const lane = ints[(list >>> 2) + i];
        const args: number[] = [];
        for (let k = 0; k < argumentCount; k++) args.push(doubles[((lane + L.DRAW_PARAMETERS) >>> 3) + k]);
        for (let half = 0; half < STATE_HALVES; half++) state[half] = ints[(lane >>> 2) + half];
        const values = valuesOf(call(rng, args));
        for (let half = 0; half < STATE_HALVES; half++) ints[(lane >>> 2) + half] = state[half];
        for (let j = 0; j < values.length; j++) doubles[((lane + at) >>> 3) + j] = values[j];
      }
    };
  }
}
