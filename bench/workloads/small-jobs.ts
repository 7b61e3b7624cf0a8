// Jobs so short that set-up is most of their cost.
import * as wasm from "fermiac";
import * as plain from "fermiac/plain";
import { correlatedLog } from "../support/core-loops.js";
import { FERMIAC, PLAIN, type Workload } from "../support/workload.js";

type Library = typeof wasm;

/** Each timing covers this many jobs, so that the clock's own cost does not show. */
const REPEATS = 200;
/** Set-up code runs once a job, so the JIT needs thousands of jobs to reach it. */
const WARM_UP_CALLS = 100;

function row(name: string, prepare: (F: Library) => () => unknown): Workload {
  // Compiled from its own text, so that each engine's call site stays monomorphic.
  const repeated = (label: string, F: Library): (() => unknown) =>
    new Function(
      "job",
      `return () => { let last; for (let i = 0; i < ${REPEATS}; i++) last = job(); return last; }; // ${label}`,
    )(prepare(F));
  return {
    name,
    units: REPEATS,
    contenders() {
      const calls = {
        [FERMIAC]: repeated(FERMIAC, wasm),
        [PLAIN]: repeated(PLAIN, plain as unknown as Library),
      };
      for (let i = 0; i < WARM_UP_CALLS; i++) for (const call of Object.values(calls)) call();
      return calls;
    },
    goals: { [PLAIN]: 1 },
  };
}

const out = new Float64Array(10);
const callback = (x: Float64Array): number => correlatedLog(x[0], x[1]);
const shortChain = { initial: [4, 4], proposal: { scale: 1 }, chains: 1, warmup: 0, samples: 100, seed: 1 };

export default [
  row("10 normal draws", (F) => {
    const rng = new F.Rng(1);
    return () => rng.fillNormal(out);
  }),
  row("10 gamma draws", (F) => {
    const rng = new F.Rng(1);
    const law = F.gamma({ shape: 2.5, rate: 1 });
    return () => law.fill(out, rng);
  }),
  row("A chain of 100 steps, built-in target", (F) => {
    const target = F.multivariateNormal({ mean: [4, 4], covariance: [1, 0.8, 0.8, 1] });
    return () => F.metropolis({ target, ...shortChain });
  }),
  row("A chain of 100 steps, callback", (F) => () => F.metropolis({ target: callback, ...shortChain })),
];
