// Regressions of the kinds met in applied work, on synthetic data, written as a user would write them.
import { beta as betaOf, categorical, gamma, type Model, model, poisson, type Rng, studentT } from "fermiac";

export const list = <Value>(length: number, valueAt: (i: number) => Value): Value[] =>
  Array.from({ length }, (_, i) => valueAt(i));

export const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

/** A model with the data that it was made from. */
export interface Example<Data> {
  data: Data;
  target: Model;
}

interface Regression {
  X: number[][];
  y: number[];
}

const COLUMNS = 6;

/** Standard normal predictors, and outcomes that `draw` makes from the linear predictor. */
function regression(rng: Rng, rows: number, draw: (eta: number) => number): Regression {
  const beta = list(COLUMNS, () => 0.4 * rng.normal());
  const X = list(rows, () => beta.map(() => rng.normal()));
  return { X, y: X.map((row) => draw(row.reduce((eta, x, j) => eta + x * beta[j], 0))) };
}

export function poissonRegression(rng: Rng, rows: number): Example<Regression> {
  const data = regression(rng, rows, (eta) => poisson(Math.exp(1 + eta)).sample(rng));
  const target = model((m) => {
    const alpha = m.param("alpha", m.normal(0, 2));
    const beta = m.param("beta", m.normal(0, 1), { size: COLUMNS });
    m.observe(m.poisson(m.matmul(data.X, beta).add(alpha).exp()), data.y);
  });
  return { data, target };
}

export function negativeBinomialRegression(rng: Rng, rows: number): Example<Regression> {
  const frailty = gamma({ shape: 3, rate: 3 });
  const data = regression(rng, rows, (eta) => poisson(Math.exp(2 + eta) * frailty.sample(rng)).sample(rng));
  const target = model((m) => {
    const alpha = m.param("alpha", m.normal(0, 2));
    const beta = m.param("beta", m.normal(0, 1), { size: COLUMNS });
    const dispersion = m.param("dispersion", m.exponential({ rate: 0.2 }));
    m.observe(m.negativeBinomialLog({ logMean: m.matmul(data.X, beta).add(alpha), dispersion }), data.y);
  });
  return { data, target };
}

export function probitRegression(rng: Rng, rows: number): Example<Regression> {
  const data = regression(rng, rows, (eta) => +(eta + rng.normal() > 0));
  const target = model((m) => {
    const beta = m.param("beta", m.normal(0, 1), { size: COLUMNS });
    m.observe(m.bernoulli(m.matmul(data.X, beta).normalCdf()), data.y);
  });
  return { data, target };
}

export function robustRegression(rng: Rng, rows: number): Example<Regression> {
  const data = regression(rng, rows, (eta) => studentT(4, eta, 0.5).sample(rng));
  const target = model((m) => {
    const beta = m.param("beta", m.normal(0, 1), { size: COLUMNS });
    const df = m.param("df", m.exponential({ rate: 0.1 }));
    const sigma = m.param("sigma", m.exponential({ rate: 1 }));
    m.observe(m.studentT(df, m.matmul(data.X, beta), sigma), data.y);
  });
  return { data, target };
}

export function betaRegression(rng: Rng, rows: number): Example<Regression> {
  const data = regression(rng, rows, (eta) => betaOf(20 * logistic(eta), 20 * logistic(-eta)).sample(rng));
  const target = model((m) => {
    const beta = m.param("beta", m.normal(0, 1), { size: COLUMNS });
    const precision = m.param("precision", m.exponential({ rate: 0.1 }));
    const mean = m.matmul(data.X, beta).logistic();
    m.observe(m.beta(mean.mul(precision), m.sub(1, mean).mul(precision)), data.y);
  });
  return { data, target };
}

export function ordinalRegression(rng: Rng, rows: number): Example<Regression> {
  const cuts = [-1.5, -0.5, 0.5, 1.5];
  const data = regression(rng, rows, (eta) => {
    const u = rng.uniform();
    return cuts.filter((cut) => u > logistic(cut - eta)).length;
  });
  const target = model((m) => {
    const beta = m.param("beta", m.normal(0, 1), { size: COLUMNS });
    const cutpoints = m.param("cuts", m.normal(0, 3), { size: cuts.length, ordered: true });
    m.observe(m.orderedLogistic(m.matmul(data.X, beta), cutpoints), data.y);
  });
  return { data, target };
}

export function softmaxRegression(rng: Rng, rows: number, classes = 4): Example<Regression> {
  const data = regression(rng, rows, (eta) =>
    categorical(list(classes, (k) => Math.exp(eta * Math.cos(k)))).sample(rng),
  );
  const target = model((m) => {
    const alpha = m.param("alpha", m.normal(0, 1), { size: classes });
    const B = m.param("B", m.normal(0, 1), { size: [COLUMNS, classes] });
    m.observe(m.categoricalLogit(m.matmul(data.X, B).add(alpha)), data.y);
  });
  return { data, target };
}

/** One hidden layer of 5 units. */
export function neuralNetwork(rng: Rng, rows: number): Example<Regression> {
  const data = regression(rng, rows, (eta) => Math.sin(2 * eta) + 0.5 * rng.normal());
  const target = model((m) => {
    const W = m.param("W", m.normal(0, 1), { size: [COLUMNS, 5] });
    const [bias, v] = ["bias", "v"].map((name) => m.param(name, m.normal(0, 1), { size: 5 }));
    m.observe(m.normal(m.matmul(data.X, W).add(bias).tanh().matmul(v), 0.5), data.y);
  });
  return { data, target };
}

/** Weibull times, of which those past 2 are censored. */
export function survivalRegression(rng: Rng, rows: number): Example<Regression> {
  const data = regression(rng, rows, (eta) =>
    Math.min(2, Math.exp(eta) * (-Math.log(1 - rng.uniform())) ** (1 / 1.5)),
  );
  const target = model((m) => {
    const beta = m.param("beta", m.normal(0, 1), { size: COLUMNS });
    const shape = m.param("shape", m.exponential({ rate: 1 }));
    const time = m.weibull(shape, m.matmul(data.X, beta).exp());
    m.addLogDensity(m.lt(data.y, 2).select(time.logDensity(data.y), time.logSurvival(data.y)));
  });
  return { data, target };
}

/** Correlated intercepts and slopes for groups of about 20 rows. */
export function varyingSlopes(rng: Rng, rows: number): Example<Regression & { group: number[] }> {
  const groups = Math.ceil(rows / 20);
  const lines = list(groups, () => [1 + 0.3 * rng.normal(), -0.5 + 0.2 * rng.normal()]);
  const group = list(rows, () => rng.integer(0, groups));
  const X = group.map(() => [1, rng.normal()]);
  const y = group.map((j, i) => lines[j][0] + lines[j][1] * X[i][1] + rng.normal());
  const target = model((m) => {
    const mu = m.param("mu", m.normal(0, 2), { size: 2 });
    const tau = m.param("tau", m.exponential({ rate: 1 }), { size: 2 });
    const sigma = m.param("sigma", m.exponential({ rate: 1 }));
    const L = m.param("L", m.lkjCholesky(2, 2));
    const z = m.param("z", m.normal(0, 1), { size: [groups, 2] });
    const effects = z.matmul(L.transpose()).mul(tau).add(mu);
    m.observe(m.normal(effects.row(group).mul(X).sum(1), sigma), y);
  });
  return { data: { X, y, group }, target };
}

/** The two-parameter logistic model of item response theory. Each person answers 20 items. */
export function itemResponse(rng: Rng, rows: number): Example<Record<"person" | "item" | "y", number[]>> {
  const [people, items] = [Math.ceil(rows / 20), 20];
  const [abilities, difficulties] = [people, items].map((count) => list(count, () => rng.normal()));
  const [person, item] = [list(rows, (i) => Math.floor(i / items)), list(rows, (i) => i % items)];
  const y = list(rows, (i) => +(rng.uniform() < logistic(abilities[person[i]] - difficulties[item[i]])));
  const target = model((m) => {
    const ability = m.param("ability", m.normal(0, 1), { size: people });
    const difficulty = m.param("difficulty", m.normal(0, 2), { size: items });
    const slope = m.param("slope", m.logNormal(0, 0.5), { size: items });
    m.observe(m.bernoulliLogit(ability.at(person).sub(difficulty.at(item)).mul(slope.at(item))), y);
  });
  return { data: { person, item, y }, target };
}
