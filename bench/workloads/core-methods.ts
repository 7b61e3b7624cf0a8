import * as wasm from "fermiac";
import * as plain from "fermiac/plain";
import {
  correlatedLog,
  gammaLog,
  importanceLoop,
  metropolisLoop,
  normalLog,
  rejectionLoop,
} from "../support/core-loops.js";
import { FERMIAC, NATIVE, NEAR_NATIVE, PLAIN, type Workload } from "../support/workload.js";

type Library = typeof wasm;

const units = 100_000;
const logBound = 0.590143;
const LOOP = "hand loop on d3-random";
const correlatedPoint = (x: Float64Array): number => correlatedLog(x[0], x[1]);

/** One row with a built-in target, and one with a callback. */
function rows(
  name: string,
  run: (F: Library, callback: boolean) => unknown,
  loop: () => unknown,
  native?: Workload["native"],
): Workload[] {
  return [false, true].map((callback) => ({
    name: `${name}, ${callback ? "JavaScript callback" : "built-in target"}`,
    units,
    contenders: () => ({
      [FERMIAC]: () => run(wasm, callback),
      [PLAIN]: () => run(plain as unknown as Library, callback),
      [LOOP]: loop,
    }),
    native: callback ? undefined : native,
    goals: { [LOOP]: callback ? 4 : 8, [NATIVE]: NEAR_NATIVE },
  }));
}

function walk(chains: number): (F: Library, callback: boolean) => unknown {
  return (F, callback) =>
    F.metropolis({
      target: callback
        ? correlatedPoint
        : F.multivariateNormal({ mean: [4, 4], covariance: [1, 0.8, 0.8, 1] }),
      initial: [4, 4],
      proposal: { scale: 1 },
      chains,
      warmup: 0,
      samples: units / chains,
      seed: 1,
    });
}

export default [
  ...rows(
    "Rejection",
    (F, callback) =>
      F.rejectionSample({
        target: callback ? gammaLog : F.gamma({ shape: 10, scale: 1 }),
        proposal: F.cauchy(9, Math.sqrt(19)),
        logBound,
        samples: units,
        seed: 1,
      }),
    () => rejectionLoop(units, logBound),
  ),
  ...rows(
    "Importance",
    (F, callback) =>
      F.importanceSample({
        target: callback ? normalLog : F.normal(0, 1),
        proposal: F.normal(6, 1),
        samples: units,
        seed: 1,
      }).logNormalizer,
    () => importanceLoop(units),
  ),
  ...rows("Metropolis", walk(4), () => metropolisLoop(units, 1), "metropolis"),
  ...rows("Metropolis in one chain", walk(1), () => metropolisLoop(units, 1)),
];
