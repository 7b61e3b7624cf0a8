// Times the contenders of a workload. They take turns, so that a slow spell of the machine hits all.
import { Bench } from "tinybench";
import type { Measurement, Timing, Workload } from "./workload.js";

const ROUNDS = 5;
const ROUND_MILLISECONDS = 60;

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function timingOf(milliseconds: number[], units: number): Timing {
  const middle = median(milliseconds);
  return {
    nanoseconds: (1e6 * middle) / units,
    spread: median(milliseconds.map((t) => Math.abs(t - middle))) / middle,
  };
}

/** Holds the latest result, so that no work can be optimised away. */
export let sink: unknown;

/** Contenders that run in another process, by name. Each gives the milliseconds of a round of calls. */
export type Outsiders = Record<string, () => number[]>;

export function measure(
  { name, units, contenders, goals = {} }: Workload,
  outsiders: Outsiders = {},
): Measurement {
  const calls = Object.entries(contenders());
  const samples: Record<string, number[]> = {};
  const record = (contender: string, milliseconds: readonly number[]): void => {
    samples[contender] = (samples[contender] ?? []).concat(milliseconds);
  };
  for (let round = 0; round < ROUNDS; round++) {
    const bench = new Bench({
      time: ROUND_MILLISECONDS,
      iterations: 3,
      warmup: round === 0,
      warmupTime: 100,
      warmupIterations: 2,
      retainSamples: true,
      throws: true,
    });
    for (const [contender, call] of calls) {
      bench.add(
        contender,
        () => {
          sink = call();
        },
        { async: false },
      );
    }
    for (const { name: contender, result } of bench.runSync()) {
      if (result.state === "completed") record(contender, result.latency.samples ?? []);
    }
    for (const [contender, timeRound] of Object.entries(outsiders)) record(contender, timeRound());
  }
  return {
    name,
    goals,
    timings: Object.fromEntries(
      Object.entries(samples).map(([contender, times]) => [contender, timingOf(times, units)]),
    ),
  };
}
