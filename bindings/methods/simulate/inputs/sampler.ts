// Draws the inputs for a block of samples. Each input has one of `integrate`'s designs to itself, on its own stream.
import { drawPoints } from "#kernels/density";
import { fillWords } from "#kernels/random";
import { normal } from "../../../distributions/families/normal.js";
import type { ShapedDensity } from "../../../distributions/proposal.js";
import { type KernelArray, pinned, workspace } from "../../../engine/resident.js";
import { STATE_HALVES } from "../../../random/streams.js";
import { type Design, type DesignOptions, resolveDesign } from "../../integrate/design.js";
import type { Stopping } from "../../integrate/stopping.js";
import { unitMapOf } from "../../integrate/unit-map.js";
import { byName, type Inputs, type Source } from "./inputs.js";
import { scoreMapOf } from "./score-map.js";
import { COPULA_STREAM, F_STREAM, namedStream } from "./streams.js";

/** @internal Makes some inputs' scores depend on each other. */
export interface Coupling {
  /** The inputs, in the order of their columns of scores. */
  readonly members: readonly Source[];
  /** Whether it needs one more column of scores after theirs, which they all share. */
  readonly hasSharedScore: boolean;
  /** The function that it returns changes the scores in place, and works until the current `scoped` call ends. */
  bind(): (scores: KernelArray, count: number) => void;
}

/** @internal The random numbers of a block. Its samples are in the order of a design's points. */
export interface Block {
  readonly count: number;
  /** Column j of sample i is at `j * count + i`. */
  readonly columns: Float64Array;
  /** For each sample, the state of the generator that `f` gets. */
  readonly states: Int32Array;
}

/** @internal */
export interface InputSampler {
  readonly design: Design;
  /** How many numbers of a sample are random. */
  readonly dimension: number;
  /**
   * The function that it returns draws `rows` rows of the design, from number `first`. It reads `key`, a generator's
   * state that differs for each block, and overwrites its last result.
   */
  bind(): (key: Int32Array, rows: number, first: number) => Block;
}

/** @internal */
export interface SamplerContext {
  readonly where: string;
  readonly stopping: Stopping;
  readonly stream: Int32Array;
  readonly coupling?: Coupling;
  /** For a second, independent draw of the same inputs: how many draws came before it. */
  readonly copy?: number;
}

type Fill = (key: Int32Array, first: number, rows: number, out: KernelArray) => void;

/**
 * Blocks key the streams, so their size must not depend on the inputs. With a power of two, a sample's values in all
 * the columns would compete for one set of the processor's cache.
 */
const BLOCK_ROWS = 480;
/** A quantile's or a probability's error is unsteady with fewer replicates than this. */
const LEAST_REPLICATES = 16;

/** @internal Moves a block's generator on, so that the next block gets another key. */
export function nextKey(rng: Int32Array): Int32Array {
  const key = new Int32Array(STATE_HALVES);
  fillWords(rng, key, STATE_HALVES / 2);
  return key;
}

/** @internal */
export function inputSampler(inputs: Inputs, options: DesignOptions, context: SamplerContext): InputSampler {
  const { where, stopping, coupling, copy = 0 } = context;
  const random = inputs.sources.filter(({ kind }) => kind !== "constant").sort(byName);
  const dimension = random.reduce((sum, { width }) => sum + width, 0);
  const standard = normal();
  const streamOf = (name: string): ReturnType<typeof namedStream> => namedStream(`${copy} ${name}`);
  const designFor = (over: ShapedDensity, stream: Int32Array, firstAxis: number): Design => {
    const { shape } = over;
    const domain = {
      shape,
      volume: 1,
      pack: () => over.pack(where, shape),
      unitMap: () => unitMapOf(where, over),
    };
    const leastReplicates = LEAST_REPLICATES;
    return resolveDesign(options, {
      where,
      domain,
      stopping,
      stream,
      controls: 0,
      firstAxis,
      leastReplicates,
    });
  };
  const common = designFor(standard, context.stream, 0);
  const design = { ...common, blockRows: Math.min(BLOCK_ROWS, common.blockRows) };

  // Sobol's first axes are by far its best, so inputs take them in turn. Axes picked by a hash of the name would survive
  // an extra input, but they typically make the error of a smooth function three or four times as large.
  let axis = copy * dimension;
  function filler(name: string, over: ShapedDensity): () => Fill {
    const stream = streamOf(name);
    // What has no quantile function is drawn independently, which leaves pairs and replicates independent too.
    const own = unitMapOf(where, over) && designFor(over, stream(context.stream).slice(), axis);
    if (own) axis += over.shape.dimension;
    return () => {
      if (own) {
        const fill = own.bind();
        // Kernels alone draw a standard normal, and they take a resident array too.
        return (key, first, rows, out) => fill(stream(key), first, rows, out as Float64Array);
      }
      const density = pinned(over.pack(where, over.shape));
      return (key, _first, rows, out) => drawPoints(density, stream(key), out, rows * design.width);
    };
  }

  const members = coupling?.members ?? [];
  const sharedFill = coupling?.hasSharedScore ? filler(COPULA_STREAM, standard) : undefined;
  const plans = random.map((source) => ({
    source,
    place: members.indexOf(source),
    fill: filler(source.name, source.kind === "sampler" ? source.sampler : standard),
    map: source.kind === "quantile" ? scoreMapOf(source.distribution) : undefined,
  }));
  const widest = random.reduce((most, { width }) => Math.max(most, width), 1);
  const stateStream = streamOf(F_STREAM);

  function bind(): (key: Int32Array, rows: number, first: number) => Block {
    const bound = plans.map((plan) => ({ ...plan, fill: plan.fill(), map: plan.map?.() }));
    const [couple, fillShared] = [coupling?.bind(), sharedFill?.()];
    let block: Block = { count: 0, columns: new Float64Array(0), states: new Int32Array(0) };
    let spare = block.columns;
    const room = workspace((members.length + 1) * design.blockRows * design.width);

    function resize(count: number): void {
      const columns = new Float64Array(inputs.names.length * count);
      block = { count, columns, states: new Int32Array(STATE_HALVES * count) };
      spare = new Float64Array(widest * count);
      for (const source of inputs.sources) {
        if (source.kind === "constant")
          columns.fill(source.value, source.column * count, (source.column + 1) * count);
      }
    }

    return (key, rows, first) => {
      const count = rows * design.width;
      if (block.count !== count) resize(count);
      const { columns, states } = block;
      const valuesOf = ({ column }: Source): Float64Array =>
        columns.subarray(column * count, (column + 1) * count);
      const scoresAt = (place: number): KernelArray => room.subarray(place * count, (place + 1) * count);
      // The last column of scores serves each input that is not coupled, and then the copula.
      const last = scoresAt(members.length);
      for (const { source, place, fill, map } of bound) {
        const { column, width } = source;
        if (place >= 0) fill(key, first, rows, scoresAt(place));
        else if (map) {
          fill(key, first, rows, last);
          map(last, valuesOf(source));
        } else {
          fill(key, first, rows, spare.subarray(0, width * count));
          for (let k = 0; k < width; k++)
            for (let i = 0; i < count; i++) columns[(column + k) * count + i] = spare[i * width + k];
        }
      }
      fillShared?.(key, first, rows, last);
      couple?.(room, count);
      for (const { source, place, map } of bound) if (place >= 0) map?.(scoresAt(place), valuesOf(source));
      fillWords(stateStream(key), states, states.length / 2);
      return block;
    };
  }
  return { design, dimension, bind };
}
