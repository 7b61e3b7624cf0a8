// A short run of every method, for the suites that check that nothing changes a result.
import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import * as F from "fermiac";
import { bayesNet } from "fermiac/bayes-net";

export const CALLBACKS = fileURLToPath(new URL("callbacks.cjs", import.meta.url));
export const callbacks = createRequire(import.meta.url)(CALLBACKS);

/** A hash of all that a result says, to the last bit. */
export function bitsOf(result) {
  const text = JSON.stringify([result, result.warnings], (_key, value) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array).join() : value,
  );
  if (text.length < 60) throw new Error(`This result shows too little to compare: ${text}`);
  return createHash("sha1").update(text).digest("hex");
}

export const net = bayesNet({
  rain: { states: ["yes", "no"], table: [0.2, 0.8] },
  hose: { states: ["on", "off"], parents: ["rain"], table: { yes: [0.1, 0.9], no: [0.4, 0.6] } },
  grass: { states: ["wet", "dry"], parents: ["hose"], table: { on: [0.9, 0.1], off: [0.3, 0.7] } },
});

const { bowl, likelihood, square, transition, observation } = callbacks;
const normal = F.normal();
const project = { inputs: { build: F.pert(1, 2, 5), delays: F.poisson(2) }, f: callbacks.project };
const wide = F.multivariateNormal({ mean: [0, 0], covariance: [4, 4, 4, 8] });
const chain = { target: bowl, initial: [0, 0], samples: 60, warmup: 120, chains: 3 };
const scale = F.model((m) =>
  m.observe(m.normal(m.param("mu", m.normal(0, 5)), m.param("sd", m.halfCauchy(2))), [1, 3, 2]),
);
const posterior = F.metropolis({ target: scale, samples: 500, seed: 1 });
const question = { target: "rain", evidence: { grass: "wet" }, samples: 20_000 };
const observations = [0.5, 1, 2.5, 2, 3];
const mixed = F.mixture(
  [F.gamma({ shape: 2, rate: 3 }), F.truncated(F.studentT(3), { lower: 0 })],
  [0.3, 0.7],
);
const jumps = {
  models: { one: { dimension: 1, target: normal }, two: { dimension: 2, target: wide } },
  moves: [
    {
      from: "one",
      to: "two",
      auxiliary: normal,
      forward: callbacks.split,
      reverse: callbacks.join,
      logJacobian: Math.LN2,
    },
  ],
  initial: { model: "one", x: [0] },
};

/** Each is a method, and its options without a seed. */
export const CASES = {
  metropolis: [F.metropolis, { ...chain, thin: 3, chains: 5 }],
  "metropolis, own proposal": [F.metropolis, { ...chain, proposal: callbacks.drift }],
  "metropolis, until": [F.metropolis, { target: mixed, samples: 50, until: { ess: 500, maxSamples: 3000 } }],
  "metropolis, until its cap": [F.metropolis, { ...chain, until: { ess: 1e5, maxSamples: 500 } }],
  "nuts on a model": [F.nuts, { target: scale, samples: 60, warmup: 150, chains: 2 }],
  hmc: [F.hmc, chain],
  slice: [F.slice, chain],
  gibbs: [F.gibbs, chain],
  parallelTempering: [F.parallelTempering, chain],
  reversibleJump: [F.reversibleJump, { ...jumps, samples: 200, warmup: 100, check: false }],
  particleMetropolis: [
    F.particleMetropolis,
    {
      prior: normal,
      model: callbacks.stateSpace,
      observations,
      particles: 10,
      samples: 15,
      warmup: 15,
      chains: 2,
    },
  ],
  filterSeries: [F.filterSeries, { initial: normal, transition, observation, observations, particles: 50 }],
  integrate: [F.integrate, { f: square, over: normal, samples: 50_001 }],
  "integrate to a tolerance": [F.integrate, { f: square, over: { lower: 0, upper: 1 }, tolerance: 0.003 }],
  importanceSample: [F.importanceSample, { target: bowl, proposal: wide, samples: 6000 }],
  rejectionSample: [F.rejectionSample, { target: bowl, proposal: wide, logBound: 3.3, samples: 2500 }],
  adaptiveImportanceSample: [
    F.adaptiveImportanceSample,
    { target: normal, score: callbacks.identity, threshold: 3, samples: 9000 },
  ],
  smc: [F.smc, { prior: normal, likelihood, particles: 200 }],
  annealedImportanceSample: [F.annealedImportanceSample, { prior: normal, likelihood, samples: 300 }],
  bridgeSample: [F.bridgeSample, { draws: posterior, target: scale }],
  gelfandDey: [F.gelfandDey, { draws: posterior, target: scale }],
  anneal: [F.anneal, { target: bowl, initial: [3, 3], steps: 500 }],
  "anneal over states": [F.anneal, { ...callbacks.tour, initial: { stops: [3, 0, 4, 1, 5, 2] }, steps: 300 }],
  optimize: [F.optimize, { target: bowl, initial: [3, 3] }],
  "optimize on a model": [F.optimize, { target: scale }],
  "gibbs by conditionals": [
    F.gibbs,
    { initial: [1, 1, 1], blocks: [{ values: [-1, 1], logDensity: callbacks.spin }], samples: 60 },
  ],
  "slice on a handle": [F.slice, { ...chain, target: F.registerDensity(bowl) }],
  "filterSeries, compiled": [
    F.filterSeries,
    {
      model: F.stateSpace(callbacks.level).withData({ noise: 2 }),
      observations,
      particles: 50,
      history: true,
    },
  ],
  "integrate by Sobol points": [
    F.integrate,
    { f: callbacks.powers, over: wide, method: "sobol", samples: 2 ** 15 },
  ],
  "integrate by pairs, with a control": [
    F.integrate,
    {
      f: bowl,
      over: wide,
      method: "antithetic",
      controls: { f: callbacks.powers, mean: [4, 4] },
      samples: 20_000,
    },
  ],
  "importanceSample from a tabulated density": [
    F.importanceSample,
    { target: normal, proposal: F.fromDensity(likelihood), samples: 3000 },
  ],
  "adaptiveImportanceSample, unnormalised": [
    F.adaptiveImportanceSample,
    { target: bowl, proposal: wide, f: callbacks.first, samples: 30_001 },
  ],
  "smc on a model": [F.smc, { target: scale, particles: 210 }],
  "annealedImportanceSample in many groups": [
    F.annealedImportanceSample,
    { target: scale, samples: 1900, temperatures: 40 },
  ],
  "bridgeSample on bare points": [
    F.bridgeSample,
    { draws: normal.fill(new Float64Array(9001), new F.Rng(1)), prior: normal, likelihood },
  ],
  bootstrap: [
    F.bootstrap,
    { data: normal.fill(new Float64Array(300), new F.Rng(1)), statistic: callbacks.first, samples: 3000 },
  ],
  simulate: [F.simulate, { ...project, correlations: [["build", "delays", 0.5]], samples: 3000 }],
  "simulate, not kept": [F.simulate, { ...project, method: "antithetic", samples: 20_000, keep: false }],
  sobolIndices: [F.sobolIndices, { ...project, samples: 8192 }],
  "net.query": [net.query, question],
  "net.query by Gibbs": [net.query, { ...question, method: "gibbs" }],
  "net.query, adaptive": [net.query, { ...question, method: "adaptive" }],
  "net.sample": [net.sample, { samples: 5001 }],
};
