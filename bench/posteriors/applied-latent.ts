// Models with latent states, of the kinds met in applied work, on synthetic data.
import { type Expression, model, poisson, type Rng } from "fermiac";
import { type Example, list } from "./applied-regressions.js";

/** Three regimes with normal emissions, summed out by the forward algorithm. */
export function regimes(rng: Rng, steps: number): Example<{ y: number[] }> {
  let regime = 0;
  const y = list(steps, () => {
    if (rng.uniform() < 0.2) regime = rng.integer(0, 3);
    return 3 * (regime - 1) + rng.normal();
  });
  const target = model((m) => {
    const A = m.param("A", m.dirichlet([1, 1, 1]), { size: [3, 3] });
    const mu = m.param("mu", m.normal(0, 3), { size: 3, ordered: true });
    const emission = m.normal(mu, m.param("sigma", m.exponential({ rate: 1 })));
    const forward = m.scan(emission.logDensity(y[0]), y.slice(1), (previous, value) =>
      A.log().transpose().add(previous).logSumExp(1).add(emission.logDensity(value)),
    );
    m.addLogDensity(forward.at(-1).logSumExp());
  });
  return { data: { y }, target };
}

export function stochasticVolatility(rng: Rng, steps: number): Example<{ y: number[] }> {
  let level = 0;
  const y = list(steps, () => {
    level = 0.95 * level + 0.25 * rng.normal();
    return Math.exp(level / 2) * rng.normal();
  });
  const target = model((m) => {
    const mu = m.param("mu", m.normal(0, 2));
    const phi = m.param("phi", m.uniform(-1, 1));
    const sigma = m.param("sigma", m.exponential({ rate: 1 }));
    const z = m.param("z", m.normal(0, 1), { size: steps });
    const h = m.scan(0, z, (before, shock) => before.mul(phi).add(shock.mul(sigma))).add(mu);
    m.observe(m.normal(0, h.div(2).exp()), y);
  });
  return { data: { y }, target };
}

/** Five normal components, written with a matrix of terms. */
export function clusters(rng: Rng, rows: number): Example<{ y: number[] }> {
  const y = list(rows, () => 5 * (rng.integer(0, 5) - 2) + rng.normal());
  const target = model((m) => {
    const weights = m.param("weights", m.dirichlet([5, 5, 5, 5, 5]));
    const mu = m.param("mu", m.normal([-10, -5, 0, 5, 10], 1));
    const terms = m
      .normal(mu, 1)
      .logDensity(m.reshape(y, rows, 1))
      .add(weights.log());
    m.addLogDensity(terms.logSumExp(1));
  });
  return { data: { y }, target };
}

type Curve = Record<"x" | "y", number[]>;

function squaredExponential(x: Expression, scale: Expression, width: Expression): Expression {
  return x.reshape(x.length, 1).sub(x).div(width).square().mul(-0.5).exp().mul(scale.square());
}

/** A Gaussian process with normal noise, which is integrated out. */
export function smoothCurve(rng: Rng, points: number): Example<Curve> {
  const x = list(points, () => 10 * rng.uniform());
  const y = x.map((at) => Math.sin(at) + 0.3 * rng.normal());
  const target = model((m) => {
    const [scale, width, noise] = m.param("theta", m.logNormal(0, 1), { size: 3 });
    const kernel = squaredExponential(m.constant(x), scale, width);
    m.observe(m.multivariateNormal({ covariance: kernel.add(m.identity(points).mul(noise.square())) }), y);
  });
  return { data: { x, y }, target };
}

/** A Gaussian process for the log mean of counts, through its Cholesky factor. */
export function smoothCounts(rng: Rng, points: number): Example<Curve> {
  const x = list(points, () => 10 * rng.uniform());
  const y = x.map((at) => poisson(Math.exp(Math.sin(at))).sample(rng));
  const target = model((m) => {
    const [scale, width] = m.param("theta", m.logNormal(0, 0.5), { size: 2 });
    const z = m.param("z", m.normal(0, 1), { size: points });
    const kernel = squaredExponential(m.constant(x), scale, width).add(m.identity(points).mul(0.01));
    m.observe(m.poissonLog(kernel.cholesky().matmul(z)), y);
  });
  return { data: { x, y }, target };
}

/** The Lotka-Volterra equations, by midpoint steps of 0.1, with log-normal errors. */
export function predatorsAndPrey(rng: Rng, steps: number): Example<{ y: number[][] }> {
  const y = list(steps, (t) =>
    [Math.cos(t / 10), Math.sin(t / 10)].map((wave) => Math.exp(0.3 * wave + 0.1 * rng.normal())),
  );
  const target = model((m) => {
    const [a, b, c, d] = m.param("rates", m.logNormal(0, 0.1), { size: 4 });
    const first = m.param("first", m.logNormal(0, 0.5), { size: 2 });
    const slope = ([prey, predators]: Expression): Expression =>
      m.stack([prey.mul(a.sub(b.mul(predators))), predators.mul(c.mul(prey).sub(d))]);
    const path = m.scan(first, steps, (now) => now.add(slope(now.add(slope(now).mul(0.05))).mul(0.1)));
    m.observe(m.logNormal(path.log(), 0.1), y);
  });
  return { data: { y }, target };
}
