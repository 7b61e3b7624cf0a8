import { metropolis, model } from "fermiac";
import { type LogisticData, logisticData, logisticRegression } from "../posteriors/index.js";
import { metropolisLoop } from "../support/core-loops.js";
import { FERMIAC, type Workload } from "../support/workload.js";

const BY_HAND = "hand-written JavaScript";
const LOOP = "hand loop on d3-random";
const STEPS = 100_000;
const COLUMNS = 10;

/** The log density and gradient that a careful user would write, over flat typed arrays. */
function logisticByHand({ N, D, X, y }: LogisticData, beta: Float64Array): () => number {
  const [rows, outcomes, gradient] = [Float64Array.from(X.flat()), Float64Array.from(y), new Float64Array(D)];
  return () => {
    let total = 0;
    for (let j = 0; j < D; j++) {
      gradient[j] = -beta[j] / 6.25;
      total += 0.5 * beta[j] * gradient[j];
    }
    for (let i = 0; i < N; i++) {
      let logit = 0;
      for (let j = 0; j < D; j++) logit += rows[i * D + j] * beta[j];
      const small = Math.exp(-Math.abs(logit));
      total += outcomes[i] * logit - Math.max(logit, 0) - Math.log1p(small);
      const residual = outcomes[i] - (logit > 0 ? 1 : small) / (1 + small);
      for (let j = 0; j < D; j++) gradient[j] += residual * rows[i * D + j];
    }
    return total + gradient[0];
  };
}

const workloads: Workload[] = [
  {
    name: "Model gradient, logistic regression, 3000 × 10",
    units: 1,
    contenders() {
      const data = logisticData(3000, COLUMNS);
      const target = logisticRegression(data);
      const beta = new Float64Array(COLUMNS).fill(0.1);
      return { [FERMIAC]: () => target.gradient(beta), [BY_HAND]: logisticByHand(data, beta) };
    },
  },
  {
    name: "Metropolis, compiled target",
    units: STEPS,
    goals: { [LOOP]: 8 },
    contenders() {
      const covariance = [
        [1, 0.8],
        [0.8, 1],
      ];
      const target = model((m) => m.param("x", m.multivariateNormal({ mean: [4, 4], covariance })));
      const settings = { initial: [4, 4], proposal: { scale: 1 }, warmup: 0, samples: STEPS / 4, chains: 4 };
      return {
        [FERMIAC]: () => metropolis({ target, ...settings, seed: 1 }),
        [LOOP]: () => metropolisLoop(STEPS, 1),
      };
    },
  },
];

export default workloads;
