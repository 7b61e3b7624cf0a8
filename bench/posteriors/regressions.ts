// Regressions from posteriordb (stan-dev/posteriordb), and a logistic regression on synthetic data.
import { type Model, model, Rng } from "fermiac";

export function arK({ K, T, y }: { K: number; T: number; y: number[] }): Model {
  const lags = y.slice(K).map((_, i) => y.slice(i, i + K).reverse());
  return model((m) => {
    const alpha = m.param("alpha", m.normal(0, 10));
    const beta = m.param("beta", m.normal(0, 10), { size: K });
    const sigma = m.param("sigma", m.halfCauchy(2.5));
    m.observe(m.normal(m.matmul(lags, beta).add(alpha), sigma), y.slice(K, T));
  });
}

export function diamonds({ K, X, Y }: { K: number; X: number[][]; Y: number[] }): Model {
  return model((m) => {
    const predictors = m.transpose(X).slice(1).transpose();
    const centred = predictors.sub(predictors.mean(0));
    const b = m.param("b", m.normal(0, 1), { size: K - 1 });
    const intercept = m.param("Intercept", m.studentT(3, 8, 10));
    const sigma = m.param("sigma", m.halfStudentT(3, 10));
    m.observe(m.normal(centred.matmul(b).add(intercept), sigma), Y);
  });
}

export function kidiq(data: { kid_score: number[]; mom_iq: number[] }): Model {
  return model((m) => {
    const [intercept, slope] = m.param("beta", m.flat(), { size: 2 });
    const sigma = m.param("sigma", m.halfCauchy(2.5));
    m.observe(m.normal(slope.mul(data.mom_iq).add(intercept), sigma), data.kid_score);
  });
}

type MesquiteColumn = "diam1" | "diam2" | "canopy_height" | "total_height" | "density" | "group" | "weight";

export function mesquite(data: Record<MesquiteColumn, number[]>): Model {
  return model((m) => {
    const logs = [data.diam1, data.diam2, data.canopy_height, data.total_height, data.density].map((x) =>
      m.log(x),
    );
    const X = m.stack([1, ...logs, data.group]).transpose();
    const beta = m.param("beta", m.flat(), { size: 7 });
    const sigma = m.param("sigma", m.flat(), { lower: 0 });
    m.observe(m.normal(X.matmul(beta), sigma), m.log(data.weight));
  });
}

export function sblrc({ D, X, y }: { D: number; X: number[][]; y: number[] }): Model {
  return model((m) => {
    const beta = m.param("beta", m.normal(0, 10), { size: D });
    const sigma = m.param("sigma", m.halfNormal(10));
    m.observe(m.normal(m.matmul(X, beta), sigma), y);
  });
}

export interface LogisticData {
  N: number;
  D: number;
  X: number[][];
  y: number[];
}

/** Standard normal predictors, and coefficients drawn from N(0, 0.5). */
export function logisticData(N = 3000, D = 10, seed = 1): LogisticData {
  const rng = new Rng(seed);
  const beta = Array.from({ length: D }, () => 0.5 * rng.normal());
  const X = Array.from({ length: N }, () => beta.map(() => rng.normal()));
  const logits = X.map((row) => row.reduce((total, x, j) => total + x * beta[j], 0));
  return { N, D, X, y: logits.map((logit) => +(rng.uniform() < 1 / (1 + Math.exp(-logit)))) };
}

/** beta ~ N(0, 2.5), with no intercept. */
export function logisticRegression({ D, X, y }: LogisticData): Model {
  return model((m) => {
    const beta = m.param("beta", m.normal(0, 2.5), { size: D });
    m.observe(m.bernoulliLogit(m.matmul(X, beta)), y);
  });
}
