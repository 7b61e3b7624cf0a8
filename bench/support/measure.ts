// Times the JavaScript contenders of a workload. They take turns, so that a slow spell of the machine hits all.
import { Bench } from "tinybench";
import type { Measurement, Timing, Workload } from "./workload.js";

const ROUNDS = 5;
const ROUND_MILLISECONDS = 60;

export function median(values: number[]): number {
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

export function measure(
  { name, units, contenders, goals = {} }: Workload,
  afterRound?: () => void,
): Measurement {
  const calls = Object.entries(contenders());
  const samples = calls.map((): number[] => []);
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
    for (const [index, { result }] of bench.runSync().entries()) {
      if (result.state === "completed") samples[index] = samples[index].concat(result.latency.samples ?? []);
    }
    afterRound?.();
  }
  return {
    name,
    goals,
    timings: Object.fromEntries(calls.map(([contender], i) => [contender, timingOf(samples[i], units)])),
  };
}

export const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
