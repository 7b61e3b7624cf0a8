// Simulation-based calibration (Talts et al., 2018). When data are simulated from parameters drawn from the prior,
// the rank of those parameters among posterior draws is uniform. Each χ² test has a false-alarm rate of 1e-5.
import { model, nuts, Rng } from "fermiac";
import { expect, test } from "vitest";
import { seed } from "../support/seeds";
import { expectCounts } from "../support/statistics";

const GROUPS = 6;
const group = Array.from({ length: 4 * GROUPS }, (_, i) => i % GROUPS);
const DRAWS = 19;

/** Written without the model, so that a mistake in its densities or Jacobians cannot cancel. */
function simulate(rng: Rng) {
  const mu = 2 * rng.normal();
  const tau = Math.abs(rng.normal());
  const sigma = -Math.log(1 - rng.uniform()) - Math.log(1 - rng.uniform());
  const theta = Array.from({ length: GROUPS }, () => mu + tau * rng.normal());
  return { truth: { mu, tau, sigma, theta }, y: group.map((j) => theta[j] + sigma * rng.normal()) };
}

function rankCounts(replications: number, tauScale: number) {
  const rng = new Rng(seed(1));
  const hierarchy = model((m) => {
    const mu = m.param("mu", m.normal(0, 2));
    const tau = m.param("tau", m.halfNormal(tauScale));
    const sigma = m.param("sigma", m.gamma({ shape: 2, rate: 1 }));
    const theta = m.track("theta", m.param("z", m.normal(0, 1), { size: GROUPS }).mul(tau).add(mu));
    m.observe(m.normal(theta.at(group), sigma), m.data("y", group));
  });
  const counts: Record<string, number[]> = {};
  for (let replication = 0; replication < replications; replication++) {
    const { truth, y } = simulate(rng);
    const chains = nuts({
      target: hierarchy.withData({ y }),
      chains: 1,
      samples: DRAWS,
      thin: 30,
      seed: rng,
    });
    const [mu, tau, sigma] = ["mu", "tau", "sigma"].map((name) => chains.get(name));
    const theta = truth.theta.map((_, j) => chains.get(`theta[${j}]`));
    // The likelihood depends on the data, so it would catch a sampler that returned the prior.
    const quantities = (at) => ({
      mu: at.mu,
      tau: at.tau,
      sigma: at.sigma,
      theta: at.theta[0],
      likelihood: y.reduce(
        (sum, v, i) => sum - Math.log(at.sigma) - 0.5 * ((v - at.theta[group[i]]) / at.sigma) ** 2,
        0,
      ),
    });
    const draws = Array.from(mu, (_, i) =>
      quantities({ mu: mu[i], tau: tau[i], sigma: sigma[i], theta: theta.map((values) => values[i]) }),
    );
    for (const [name, value] of Object.entries(quantities(truth))) {
      counts[name] ??= Array(DRAWS + 1).fill(0);
      counts[name][draws.filter((draw) => draw[name] < value).length]++;
    }
  }
  return counts;
}

const uniform = Array(DRAWS + 1).fill(1 / (DRAWS + 1));

test("nuts is calibrated on a hierarchical normal model", () => {
  for (const [name, counts] of Object.entries(rankCounts(1000, 1))) expectCounts(counts, uniform, name);
});

test("the same check catches a prior that is twice too wide", () => {
  const { tau } = rankCounts(400, 2);
  expect(() => expectCounts(tau, uniform)).toThrow(/χ²/);
});
