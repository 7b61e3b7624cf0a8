// Makes a job from a Markov chain sampler. The sampler supplies the state of one chain and its step. This file adds
// the starts, warm-up, thinning, storage, stopping and shards.
import { checkStorable } from "../core/checks.js";
import { FermiacError, type Warning } from "../core/errors.js";
import { pointAt } from "../core/point.js";
import { CallbackDensity } from "../distributions/density/target.js";
import { rowsPerBlock } from "../engine/blocks.js";
import { type KernelArray, pinned } from "../engine/resident.js";
import { scoped } from "../engine/scope.js";
import { longJump } from "../random/streams.js";
import { Chains } from "../results/chains.js";
import type { ChainPlan } from "./chain-options.js";
import { drawsKept, STREAM_THEM, streamedWarnings } from "./draw-stream.js";
import { firstRow } from "./initial.js";
import type { Job } from "./job.js";
import { MOST_SHARD_VALUES, nextSteps, type Shards } from "./shards.js";
import { nextGoal, sampleCap, shortfall } from "./until.js";

/** The most blocks of iterations in one call of `advance`. A throw undoes the whole call. */
const BLOCKS_PER_SLICE = 32;
/** The most chains that a sampler steps at once. */
const GROUP_SIZE = 4;

/** What every chain has. A sampler adds its own numbers and typed arrays, and nothing else. */
export interface ChainState {
  /**
   * Proposals come from `stepRng`, and decisions to accept from `decisionRng`. Keeping them apart lets a kernel draw
   * each in blocks, and still give the same chain wherever it pauses.
   */
  stepRng: Int32Array;
  decisionRng: Int32Array;
  /** The current point, then its log density. */
  row: Float64Array;
}

/** A sampler's steps, for the current scope. Splitting a count between calls must not change the chain. */
export interface ChainSteps<State> {
  /** Takes `count` warm-up iterations, starting with number `first`. */
  warmUp(state: State, first: number, count: number): void;
  /** Writes a row for each iteration: the point, its log density, then the sampler's statistics. */
  sample(state: State, rows: Float64Array, count: number): void;
  /** The same as `sample` on each chain, for a sampler that is faster on several at once. */
  sampleGroup?(states: readonly State[], rows: readonly Float64Array[], count: number): void;
}

/** What a sampler adds to the result. */
export interface ChainReport {
  acceptanceRate: number;
  warnings: Warning[];
  /** What the sampler tuned or counted, as plain data. */
  details?: Record<string, unknown>;
}

/** All that a Markov chain sampler must supply. */
export interface ChainSampler<State extends ChainState> {
  /** The names of the values that follow the log density in a row. */
  readonly statistics?: readonly string[];
  /** For a sampler whose iterations are long: the most in one call. */
  readonly blockRows?: number;
  /** The iterations of warm-up, in rising order, after which the chains wait for each other and `meet` is called. */
  readonly meetings?: readonly number[];
  /** Lets the chains learn from each other. It may change them in place. */
  meet?(states: State[], iteration: number): void;
  /** Adds the sampler's own fields to a new chain. */
  start(base: ChainState, target: KernelArray): State;
  /** Acquires the memory and table entries that the steps need, until the current scope ends. */
  bind(target: KernelArray): ChainSteps<State>;
  /** `iterations` is how many each chain has taken since warm-up, and `rows` holds those that were kept. */
  report(states: readonly State[], iterations: number, rows: readonly Float64Array[]): ChainReport;
  /** The chains whose diagnostics `until` looks at, for a sampler whose columns are not its parameters. */
  judged?(rows: readonly Float64Array[]): Chains;
}

/** The job's state. Its keys, and those of its chains, are stored in checkpoints. */
export interface ChainRunState<State> {
  /** Iterations taken by each chain, warm-up included. */
  iteration: number;
  /** The number of draws per chain at which the run ends. `until` raises it if its targets are not met by then. */
  goal: number;
  chains: State[];
  /** The kept rows of each chain, with room for `goal` of them. A run that streams has only its latest. */
  rows: Float64Array[];
}

/** Steps change a chain in place, so they work on a copy, which a throw leaves unused. */
function copyOf<State extends ChainState>(state: State): State {
  const copy = { ...state } as Record<string, unknown>;
  for (const key in copy) if (ArrayBuffer.isView(copy[key])) copy[key] = (copy[key] as Float64Array).slice();
  return copy as State;
}

/** The last `most` values of two arrays joined, in a new array. */
function latest(older: Float64Array, newer: Float64Array, most: number): Float64Array {
  const joined = new Float64Array(Math.min(most, older.length + newer.length));
  const fromOlder = Math.max(0, joined.length - newer.length);
  joined.set(older.subarray(older.length - fromOlder));
  joined.set(newer.subarray(newer.length - joined.length + fromOlder), fromOlder);
  return joined;
}

export function chainJob<State extends ChainState>(
  plan: ChainPlan,
  sampler: ChainSampler<State>,
): Job<ChainRunState<State>, Chains> {
  const { where, shape, samples, warmup, thin, streams, names, until, drawStream } = plan;
  const { statistics = [], meetings = [] } = sampler;
  const width = shape.dimension + 1 + statistics.length;
  const blockRows = sampler.blockRows ?? rowsPerBlock(width);
  const valuesPerSample = streams.length * Math.max(width, names.length);
  const cap = until ? sampleCap(until, samples, valuesPerSample) : samples;
  const room = drawsKept(drawStream, cap, width);
  checkStorable(where, room * valuesPerSample, `Keep fewer samples and raise thin, ${STREAM_THEM}`);
  const iterationsFor = (kept: number): number => warmup + kept * thin;
  const keptBy = (iteration: number): number => Math.floor(Math.max(0, iteration - warmup) / thin);
  const isDone = ({ iteration, goal }: ChainRunState<State>): boolean => iteration === iterationsFor(goal);
  const bindTarget = (): KernelArray => pinned(plan.target.pack(where, shape));

  /**
   * Takes `count` iterations of a group of chains, and stores the last of every `thin` in `kept`, which starts
   * `first` iterations earlier. With thinning, the sampler writes to `spares` and the kept rows are copied out.
   */
  function sampleInto(
    steps: ChainSteps<State>,
    group: State[],
    kept: Float64Array[],
    first: number,
    count: number,
    spares: Float64Array[],
  ): void {
    const rows = kept.map((all, chain) =>
      thin === 1
        ? all.subarray(first * width, (first + count) * width)
        : spares[chain].subarray(0, count * width),
    );
    if (steps.sampleGroup) steps.sampleGroup(group, rows, count);
    else steps.sample(group[0], rows[0], count);
    if (thin === 1) return;
    for (const [chain, all] of kept.entries()) {
      for (let i = thin - 1 - (first % thin); i < count; i += thin) {
        const at = Math.floor((first + i) / thin) * width;
        for (let column = 0; column < width; column++) all[at + column] = rows[chain][i * width + column];
      }
    }
  }

  /**
   * Takes iterations `from` to `to`, which are all warm-up or all sampling. `rows` has an array for each chain, whose
   * first row is for draw number `firstKept`.
   */
  function iterate(chains: State[], from: number, to: number, rows: Float64Array[], firstKept: number): void {
    const steps = sampler.bind(bindTarget());
    const groupSize = steps.sampleGroup ? GROUP_SIZE : 1;
    const spares = Array.from(
      { length: thin === 1 ? 0 : groupSize },
      () => new Float64Array(blockRows * width),
    );
    for (let index = 0; index < chains.length; index += groupSize) {
      const group = chains.slice(index, index + groupSize);
      const kept = rows.slice(index, index + groupSize);
      for (let first = from; first < to; first += blockRows) {
        const count = Math.min(blockRows, to - first);
        if (first < warmup) for (const chain of group) steps.warmUp(chain, first, count);
        else sampleInto(steps, group, kept, first - iterationsFor(firstKept), count, spares);
      }
    }
  }

  /** As `iterate`, but returns the kept rows in arrays of their own. */
  function iterateAndCollect(chains: State[], from: number, to: number): Float64Array[] {
    const rows = chains.map(() => new Float64Array((keptBy(to) - keptBy(from)) * width));
    iterate(chains, from, to, rows, keptBy(from));
    return rows;
  }

  function chainsOf(rows: readonly Float64Array[], report: ChainReport, first?: number): Chains {
    return new Chains({ names, shape, space: plan.target.space, statistics, rows, first, ...report });
  }

  const judged = (rows: readonly Float64Array[]): Chains =>
    sampler.judged?.(rows) ?? chainsOf(rows, { acceptanceRate: 0, warnings: [] });

  /**
   * Raises the goal if the targets of `until` are not met. It is called only when the chains have exactly `goal`
   * draws, so that pauses cannot change the decision.
   */
  function extendIfShort(state: ChainRunState<State>): void {
    if (!until || state.goal === cap) return;
    const goal = Math.min(cap, nextGoal(until, judged(state.rows)));
    if (goal === state.goal) return;
    state.rows = state.rows.map((rows) => {
      const longer = new Float64Array(goal * width);
      longer.set(rows);
      return longer;
    });
    state.goal = goal;
  }

  /** Puts new rows in the state, and in the draw stream if there is one. */
  function store(state: ChainRunState<State>, rows: Float64Array[]): void {
    const first = keptBy(state.iteration);
    if (!drawStream) {
      for (const [chain, all] of state.rows.entries()) all.set(rows[chain], first * width);
    } else if (rows[0].length > 0) {
      state.rows = state.rows.map((older, chain) => latest(older, rows[chain], room * width));
      drawStream.put(chainsOf(rows, { acceptanceRate: Number.NaN, warnings: [] }, first), first);
    }
  }

  /** Moves the run on to iteration `to`. `rows` are the new draws, unless they were written in place. */
  function commit(state: ChainRunState<State>, chains: State[], to: number, rows?: Float64Array[]): void {
    if (rows) store(state, rows);
    if (meetings.includes(to)) sampler.meet?.(chains, to);
    if (to === iterationsFor(state.goal)) extendIfShort(state);
    state.chains = chains;
    state.iteration = to;
  }

  /** The iteration of the next meeting, or that ends warm-up or, after that, the run. */
  const phaseEnd = ({ goal }: ChainRunState<State>, from: number): number =>
    from < warmup ? (meetings.find((meeting) => meeting > from) ?? warmup) : iterationsFor(goal);

  const shards: Shards<ChainRunState<State>, number, Float64Array[], State> = {
    position: ({ iteration }) => iteration,
    parts: ({ chains }) => chains,
    groupSize: () => (scoped(() => sampler.bind(bindTarget()).sampleGroup) ? GROUP_SIZE : 1),
    next(from, steps, state, chains) {
      if (from > state.iteration && meetings.includes(from)) return undefined;
      const mostSteps = Math.ceil((MOST_SHARD_VALUES * thin) / (width * chains));
      return nextSteps(from, Math.min(steps, mostSteps), phaseEnd(state, from));
    },
    work: ({ from, to }, chains) => iterateAndCollect(chains, from, to),
    merge: (state, { to }, rows, chains) => void commit(state, chains, to, rows.flat()),
  };

  return {
    where,
    isDone,
    drawStream,
    // A step that streams replaces the chains and the rows, and changes neither in place.
    snapshot: (state) => ({ ...state }),
    replayable: true,
    shards,
    probe: {
      option: "target",
      // Only a plain callback will do: a subclass may draw random numbers to estimate its density.
      valueAt: ({ chains }) =>
        Object.getPrototypeOf(plan.target) === CallbackDensity.prototype
          ? plan.target.logDensity(pointAt(shape, chains[0].row, 0))
          : undefined,
    },
    progress: (state) => ({
      phase: state.iteration < warmup ? "warmup" : "sampling",
      fraction: isDone(state) ? 1 : state.iteration / iterationsFor(cap),
    }),

    start(): ChainRunState<State> {
      const target = bindTarget();
      const chains = streams.map((stream, chain) => {
        const stepRng = stream.slice();
        const row = firstRow(where, plan, target, chain, stepRng);
        return sampler.start({ stepRng, decisionRng: longJump(stream.slice()), row }, target);
      });
      return {
        iteration: 0,
        goal: samples,
        chains,
        rows: streams.map(() => new Float64Array(drawStream ? 0 : samples * width)),
      };
    },

    advance(state, wanted): number {
      const from = state.iteration;
      const to = Math.min(from + Math.min(wanted, blockRows * BLOCKS_PER_SLICE), phaseEnd(state, from));
      const chains = state.chains.map(copyOf);
      if (!drawStream) iterate(chains, from, to, state.rows, 0);
      commit(state, chains, to, drawStream && iterateAndCollect(chains, from, to));
      return to - from;
    },

    result(state): Chains {
      const sampled = state.iteration - warmup;
      const kept = keptBy(state.iteration);
      if (kept < 1) {
        const message = `${where}: the run has no draws yet. The first is kept after ${warmup + thin} steps, and it has taken ${state.iteration}.`;
        throw new FermiacError("no-draws", message);
      }
      const rows = state.rows.map((all) => all.subarray(0, kept * width));
      const report = sampler.report(state.chains, sampled, rows);
      const missed = until && kept === cap ? shortfall(until, judged(rows)) : [];
      const streamed = streamedWarnings(room, kept);
      return chainsOf(rows, { ...report, warnings: [...streamed, ...report.warnings, ...missed] });
    },
  };
}
