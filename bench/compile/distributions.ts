// npm run bench:compile-distributions: regressions written with Fermiac's own distributions and compiled, beside the same
// written with `model`; then `particleMetropolis` with compiled functions, beside the same as callbacks.
import {
  bernoulli,
  binomial,
  type Expression,
  gamma,
  type ModelBuilder,
  model,
  normal,
  nuts,
  particleMetropolis,
  poisson,
  product,
  Rng,
  studentT,
  type Target,
  uniform,
  weibull,
} from "fermiac";
import { compile } from "fermiac/compile";

const ROWS = 1000;
const COMPILE_ROWS = 10_000;
const ROUNDS = 7;
const initial = [0.1, 0.2, 0.1];

/** A row's log density and the same for a model, given the linear predictor and a positive parameter. */
type Family = [
  row: (z: number, s: number, count: number) => number,
  observe: (m: ModelBuilder, z: Expression, s: Expression, counts: number[]) => void,
];

const FAMILIES: Record<string, Family> = {
  Normal: [(z, s, k) => normal(z, s).logDensity(k), (m, z, s, k) => m.observe(m.normal(z, s), k)],
  "Student's t": [
    (z, s, k) => studentT(4, z, s).logDensity(k),
    (m, z, s, k) => m.observe(m.studentT(4, z, s), k),
  ],
  Poisson: [
    (z, _, k) => poisson(Math.exp(z)).logDensity(k),
    (m, z, _, k) => m.observe(m.poisson(z.exp()), k),
  ],
  Bernoulli: [
    (z, _, k) => bernoulli(1 / (1 + Math.exp(-z))).logDensity(k % 2),
    (m, z, _, k) =>
      m.observe(
        m.bernoulliLogit(z),
        k.map((each) => each % 2),
      ),
  ],
  Binomial: [
    (z, _, k) => binomial(8, 1 / (1 + Math.exp(-z))).logDensity(k),
    (m, z, _, k) => m.observe(m.binomialLogit(8, z), k),
  ],
  Gamma: [
    (z, s, k) => gamma({ shape: s, rate: Math.exp(z) }).logDensity(k),
    (m, z, s, k) => m.observe(m.gamma({ shape: s, rate: z.exp() }), k),
  ],
  Weibull: [
    (z, s, k) => weibull(s, Math.exp(z)).logDensity(k),
    (m, z, s, k) => m.observe(m.weibull(s, z.exp()), k),
  ],
};

/** The least time for a unit of each call's work, in milliseconds. A call returns how many units it did. */
function race(calls: (() => number)[]): number[] {
  const least = calls.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, call] of calls.entries()) {
      const start = performance.now();
      const units = call();
      least[i] = Math.min(least[i], (performance.now() - start) / units);
    }
  }
  return least;
}

function targets([row, observe]: Family, rows: number): (() => Target<Float64Array>)[] {
  const rng = new Rng(1);
  const x = Array.from({ length: rows }, () => rng.normal());
  const counts = x.map(() => rng.integer(1, 6));
  function logPosterior([a, b, c]: Float64Array): number {
    let total = -(a * a + b * b + c * c) / 2;
    for (let i = 0; i < x.length; i++) total += row(a + b * x[i], Math.exp(c), counts[i]);
    return total;
  }
  const uses = (): object => ({
    x,
    counts,
    row,
    normal,
    studentT,
    poisson,
    bernoulli,
    binomial,
    gamma,
    weibull,
  });
  return [
    () => compile(logPosterior, uses, { strict: true }),
    () =>
      model((m) => {
        const point = m.param("point", m.normal(0, 1), { size: 3 });
        observe(m, point.at(1).mul(x).add(point.at(0)), point.at(2).exp(), counts);
      }),
  ];
}

const gradients = (target: Target<Float64Array>, samples: number): number =>
  nuts({ target, initial, chains: 1, warmup: 0, samples, stepSize: 0.001, maxDepth: 6, seed: 1 }).details
    .gradientEvaluations;

console.log("| Regression | A gradient, time over the model's | Time to compile |\n|---|--:|--:|");
for (const [name, family] of Object.entries(FAMILIES)) {
  const both = targets(family, ROWS).map((make) => make());
  const [compiled, modelled] = race(both.map((target) => () => gradients(target, 100)));
  const [large] = targets(family, COMPILE_ROWS);
  const [milliseconds] = race([() => Math.sign(gradients(large(), 1))]);
  console.log(`| ${name} | ${(compiled / modelled).toFixed(1)}× | ${milliseconds.toFixed(0)} ms |`);
}

const noise = new Rng(1);
const observations = Array.from({ length: 100 }, () => noise.normal());
const volatility = (wrap: typeof compile, particles: number) => (): number =>
  particleMetropolis({
    prior: product([uniform(0, 1), uniform(0.05, 1)]),
    model: ([rho, sigma]: Float64Array) => ({
      initial: normal(),
      transition: wrap(
        (x: number, rng: Rng) => rho * x + sigma * rng.normal(),
        () => ({ rho, sigma }),
      ),
      observation: wrap((y: number, x: number) => -0.5 * (x + y * y * Math.exp(-x))),
    }),
    observations,
    particles,
    chains: 1,
    warmup: 0,
    samples: 100,
    seed: 1,
  }).samples;

console.log("\n| `particleMetropolis`, 100 observations | Speed-up over callbacks |\n|---|--:|");
for (const particles of [50, 250, 1000]) {
  const [compiled, callback] = race([volatility(compile, particles), volatility((f) => f, particles)]);
  console.log(`| ${particles} particles | ${(callback / compiled).toFixed(1)}× |`);
}
