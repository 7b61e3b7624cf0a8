import { type Model, model, Rng } from "fermiac";
import { type LogisticData, logisticData, logisticRegression } from "../posteriors/index.js";
import { FERMIAC, type Workload } from "../support/workload.js";

const BY_HAND = "hand-written JavaScript";
const COLUMNS = 10;
const GROUPS = 100;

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

/** Makes, for some number of rows, a Poisson regression with group effects. */
function groupedCounts(rows: number): () => Model {
  const rng = new Rng(1);
  const x = rng.fillNormal(new Float64Array(rows));
  const [group, y] = [GROUPS, 5].map((upper) => rng.fillInteger(new Float64Array(rows), 0, upper));
  return () =>
    model((m) => {
      const sd = m.param("sd", m.halfNormal(1));
      const effects = m.param("effects", m.normal(0, sd), { size: GROUPS });
      const slope = m.param("slope", m.normal(0, 1));
      m.observe(m.poissonLog(effects.at(group).add(slope.mul(x))), y);
    });
}

const gradientOf = (target: Model): Float64Array =>
  target.gradient(new Float64Array(target.dimension).fill(0.1));

// Times are for each observation, so linear growth shows as a constant.
const growth = [1e4, 1e5, 1e6].flatMap((units): Workload[] => [
  {
    name: `Model gradient, grouped Poisson, ${units} rows`,
    units,
    contenders() {
      const target = groupedCounts(units)();
      return { [FERMIAC]: () => gradientOf(target) };
    },
  },
  {
    name: `Model to first gradient, grouped Poisson, ${units} rows`,
    units,
    contenders() {
      const build = groupedCounts(units);
      return {
        [FERMIAC]() {
          const target = build();
          const gradient = gradientOf(target);
          target.dispose();
          return gradient;
        },
      };
    },
  },
]);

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
  ...growth,
];

export default workloads;
