// Runs a program at many points. Its input is a point, and then the numbers that all the points share.
import { fillWords } from "#kernels/random";
import { CompiledFunction } from "../../compiler/compiled-function.js";
import { concat } from "../../compiler/graph/arrange.js";
import { Graph } from "../../compiler/graph/graph.js";
import type { Node } from "../../compiler/graph/node.js";
import type { LaneShape } from "../../compiler/program/lanes/lane-code.js";
import { LaneProgram, type Samples } from "../../compiler/program/lanes/lane-program.js";
import { pointGraph } from "../../compiler/program/point-graph.js";
import type { Program } from "../../compiler/program/program.js";
import { programNode } from "../../compiler/program/program-node.js";
import { scalarNode } from "../../compiler/program/scalar/scalar-node.js";
import { NotVectorizable } from "../../compiler/program/trace/trace.js";
import { FermiacError } from "../../core/errors.js";
import { streamRng, withStreamRng } from "../../distributions/proposal.js";
import { rowsPerBlock } from "../../engine/blocks.js";
import { scoped } from "../../engine/scope.js";
import type { Rng } from "../../random/rng.js";
import { STATE_HALVES } from "../../random/streams.js";
import { familyOf } from "../model/distributions/library.js";
import { Batch } from "../model/state-space/batch.js";
import type { Source } from "../model/state-space/builder.js";
import { drawFrom } from "../model/state-space/draws.js";
import { callsHost, HostCalls } from "./host-calls.js";
import type { Translation } from "./layout.js";

/** Fills `out` with the results for the first points. */
type Run = (points: Float64Array, shared: readonly number[], out: Float64Array, rng?: Int32Array) => void;

/** How a program runs: as the fastest code that it allows, or across lanes even if it has a trace, or one point at a time. */
export type Mode = "fastest" | "lanes" | "scalar";

/** Each size of block is compiled separately, so there are only two. */
const SHORT_BLOCK = 256;
const LONG_BLOCK = 1024;
/** How often a point whose draws failed is tried again, to learn why. */
const RETRIES = 10_000;
const NO_STREAM = /* @__PURE__ */ new Int32Array(8);

export class RowProgram {
  readonly acrossPoints: boolean;
  readonly draws: boolean;
  readonly #host: HostCalls;
  /** Vector code from the graph, for a program that has a fixed trace. */
  readonly #fast: Run | undefined;
  readonly #lanes: LaneProgram | undefined;
  #scalar: CompiledFunction | undefined;
  #rng: Rng | undefined;

  /** `width` is the number of outputs. */
  constructor(
    readonly program: Program,
    { draws, distributions }: Translation,
    readonly dimension: number,
    readonly sharedCount: number,
    readonly width: number,
    mode: Mode,
  ) {
    this.draws = draws;
    this.#host = new HostCalls(distributions);
    const across = mode === "fastest" ? this.#across() : undefined;
    this.#fast = across ?? (mode === "fastest" && !callsHost(program) ? this.#alongData() : undefined);
    const draw: LaneShape["draw"] = (name, args) => this.#host.forLanes(name, args);
    if (mode !== "scalar" && !this.#fast)
      this.#lanes = LaneProgram.of(program, { dimension, sharedCount, outputs: width, draw });
    this.acrossPoints = !!(across ?? this.#lanes);
  }

  /** Runs samples that each have their own generator. `explain` may add to the error of one that fails. */
  runSamples(samples: Samples, explain = (error: unknown, _point: Float64Array): unknown => error): void {
    const { count, inputs, shared, states, out } = samples;
    const lanes = this.#lanes;
    const first = !lanes
      ? 0
      : scoped(() => {
          this.#host.pin();
          return lanes.run(samples) ?? count;
        });
    // Scalar code takes over where lanes stop, since it can say why.
    for (let i = first; i < count; i++) {
      const point = new Float64Array(this.dimension).map(
        (_, j) => inputs.values[i * inputs.row + j * inputs.column],
      );
      const result = new Float64Array(this.width);
      try {
        this.stepwise(
          point,
          shared,
          result,
          states && streamRng(states.slice(i * STATE_HALVES, (i + 1) * STATE_HALVES)),
        );
      } catch (error) {
        throw explain(error, point);
      }
      for (const [j, value] of result.entries()) out.values[i * out.row + j * out.column] = value;
    }
  }

  run(points: Float64Array, shared: readonly number[], out: Float64Array, rng?: Int32Array): void {
    const { dimension, width } = this;
    if (out.length === 0) return;
    if (this.#lanes) {
      const count = out.length / width;
      const states = this.draws ? new Int32Array(count * STATE_HALVES) : undefined;
      if (states) fillWords(rng as Int32Array, states, states.length / 2);
      const inputs = { values: points, row: dimension, column: 1 };
      this.runSamples({ count, inputs, shared, states, out: { values: out, row: width, column: 1 } });
      return;
    }
    if (!this.#fast) {
      if (rng) withStreamRng(rng, (generator) => this.stepwise(points, shared, out, generator));
      else this.stepwise(points, shared, out);
      return;
    }
    this.#fast(points, shared, out, rng);
    // Vector code gives NaN where the function throws. Scalar code has the error.
    for (let at = 0; at < out.length; at++) {
      if (!Number.isNaN(out[at])) continue;
      const row = Math.floor(at / width);
      const [point, result] = [
        points.subarray(row * dimension),
        out.subarray(row * width, (row + 1) * width),
      ];
      if (!this.draws) this.stepwise(point, shared, result);
      else {
        // Keeping the result of fresh draws would hide the ones that failed.
        withStreamRng((rng as Int32Array).slice(), (generator) => {
          for (let i = 0; i < RETRIES; i++) this.stepwise(point, shared, new Float64Array(width), generator);
        });
        return;
      }
    }
  }

  /** Does the function's own operations in their own order, with the very draws that the function would make. */
  stepwise(points: Float64Array, shared: readonly number[], out: Float64Array, rng?: Rng): void {
    this.#rng = rng;
    this.#scalar ??= new CompiledFunction(
      scalarNode(this.program, this.#input(), this.width, {
        valuesOnly: true,
        sample: (name) => this.#host.forScalarCode(name, () => this.#rng as Rng),
      }),
    );
    this.#eachRow(this.#scalar, points, shared, out);
  }

  /** A graph cannot have an empty input. */
  get #stride(): number {
    return Math.max(1, this.dimension + this.sharedCount);
  }

  #input(): Node {
    return new Graph().input(this.#stride);
  }

  #eachRow(code: CompiledFunction, points: Float64Array, shared: readonly number[], out: Float64Array): void {
    const { dimension, width } = this;
    const [stride, total] = [this.#stride, out.length / width];
    const size = Math.min(total, rowsPerBlock(stride));
    const rows = new Float64Array(size * stride);
    if (shared.length > 0) for (let i = 0; i < size; i++) rows.set(shared, i * stride + dimension);
    for (let first = 0; first < total; first += size) {
      const count = Math.min(size, total - first);
      for (let i = 0; i < count; i++)
        for (let axis = 0; axis < dimension; axis++)
          rows[i * stride + axis] = points[(first + i) * dimension + axis];
      code.mapRows(rows, stride, out.subarray(first * width), width, count);
    }
  }

  #alongData(): Run | undefined {
    const { node, scalarBecause } = programNode(this.program, this.#input(), this.width, {
      valuesOnly: true,
    });
    if (scalarBecause) return undefined;
    const code = new CompiledFunction(node);
    return (points, shared, out) => this.#eachRow(code, points, shared, out);
  }

  #across(): Run | undefined {
    const graph = new Graph();
    const sources = new Map<Node, Source>();
    const input = (length: number, source: Source): Node => {
      const node = graph.input(length);
      sources.set(node, source);
      return node;
    };
    const inputs = [
      input(this.dimension, { role: "state" }),
      input(this.sharedCount, { role: "shared", name: "" }),
    ];
    const draw = (family: string, args: Node[]): Node => {
      if (!familyOf(family)) throw new NotVectorizable("it calls a distribution that has no formula");
      return drawFrom("compile", { family, args, parts: [] }, 1, 1, (kind, length, ...parameters) =>
        input(length, { role: "noise", kind, parameters }),
      );
    };
    try {
      const { outputs, exact } = pointGraph(this.program, inputs, this.width, draw);
      const batchOf = (size: number): Batch => new Batch([concat(outputs)], sources, size, exact);
      const short = batchOf(SHORT_BLOCK);
      let long: Batch | undefined;
      return (state, shared, out, rng = NO_STREAM) => {
        const isLong = out.length > this.width * LONG_BLOCK;
        if (isLong) long ??= batchOf(LONG_BLOCK);
        scoped(() => (isLong ? (long as Batch) : short).run(rng, () => shared, { state }, [out]));
      };
    } catch (error) {
      if (error instanceof NotVectorizable || (error instanceof FermiacError && error.code === "too-large"))
        return undefined;
      throw error;
    }
  }
}
