// Times each workload. Contenders take turns, so that a change in the machine's load falls on all alike.
import { engineInfo } from "fermiac";
import { answer } from "../shared/background.js";
import { CONTENDERS, type Fill, UNITS, WORKLOADS } from "./workloads.js";

export interface Measurement {
  name: string;
  unit: string;
  speeds: { contender: string; perSecond: number }[];
  /** The share of the workloads that are done. */
  fraction: number;
}

const WARM_UP_MS = 80;
/** Long enough for a clock that a browser has coarsened to a millisecond. */
const ROUND_MS = 25;
const ROUNDS = 7;

const out = new Float64Array(UNITS);

function perSecond(fill: Fill, leastMs: number): number {
  const start = performance.now();
  let [calls, elapsed] = [0, 0];
  for (; elapsed < leastMs; elapsed = performance.now() - start, calls++) fill(out);
  return (1000 * calls * UNITS) / elapsed;
}

answer<null, Measurement, null>((_, report) => {
  if (engineInfo().engine !== "wasm") throw new Error("This browser does not allow WebAssembly here.");
  for (const [index, { name, unit, prepare }] of WORKLOADS.entries()) {
    const fills = prepare();
    for (const fill of fills) perSecond(fill, WARM_UP_MS);
    const rounds = Array.from({ length: ROUNDS }, () => fills.map((fill) => perSecond(fill, ROUND_MS)));
    const speeds = CONTENDERS.map((contender, i) => ({
      contender,
      perSecond: rounds.map((round) => round[i]).sort((a, b) => a - b)[ROUNDS >> 1],
    }));
    report({ name, unit, speeds, fraction: (index + 1) / WORKLOADS.length });
  }
  return null;
});
