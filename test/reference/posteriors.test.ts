// NUTS with default settings against posteriordb's reference draws. A check at 4 standard errors has a false-alarm
// rate of 6e-5, so the 156 for each sampler together fail on about one seed in a hundred.
import { hmc, mcseSd, model, nuts } from "fermiac";
import { describe, expect, test } from "vitest";
import { posteriors } from "../../bench/posteriors/index";
import { codesOf } from "../support/errors";
import { referenceJson } from "../support/reference-data";
import { seed } from "../support/seeds";

function expectReference(chains, folder: string) {
  const reference = referenceJson(`posteriors/${folder}/reference.json`).parameters;
  const { parameters } = posteriors[folder];
  expect(Object.keys(parameters).sort()).toEqual(Object.keys(reference).sort());
  for (const [theirs, name] of Object.entries(parameters)) {
    const { mean, sd, mcse_mean: referenceError } = reference[theirs];
    const row = chains.summary().find((each) => each.name === name);
    expect(Math.abs(row.mean - mean) / Math.hypot(row.mcse, referenceError), `mean of ${name}`).toBeLessThan(
      4,
    );

    // The reference gives no error for its sd. It follows from the kurtosis, as its draws are near independent.
    const draws = chains.get(name);
    const kurtosis = draws.reduce((sum, x) => sum + ((x - row.mean) / row.sd) ** 4, 0) / draws.length;
    const sdError = Math.hypot(mcseSd(chains.byChain(name)), 0.5 * referenceError * Math.sqrt(kurtosis - 1));
    expect(Math.abs(row.sd - sd) / sdError, `sd of ${name}`).toBeLessThan(4);
    expect(row.rHat, `R-hat of ${name}`).toBeLessThan(1.01);
  }
}

describe.each(Object.keys(posteriors))("%s", (folder) => {
  const target = () => posteriors[folder].build(referenceJson(`posteriors/${folder}/data.json`));

  test("nuts matches the reference", () => {
    const chains = nuts({ target: target(), seed: seed(1) });
    expect(chains.details.gradient).toBe("compiled");
    expectReference(chains, folder);
  });

  test("hmc matches the reference", () => {
    expectReference(hmc({ target: target(), samples: 2000, seed: seed(2) }), folder);
  });
});

test("eight schools warns when centred, and samples well when not", () => {
  const folder = "eight_schools-eight_schools_noncentered";
  const data = referenceJson(`posteriors/${folder}/data.json`);
  const centred = model((m) => {
    const mu = m.param("mu", m.normal(0, 5));
    const tau = m.param("tau", m.halfCauchy(5));
    m.observe(m.normal(m.param("theta", m.normal(mu, tau), { size: data.J }), data.sigma), data.y);
  });
  expect(codesOf(nuts({ target: centred, seed: seed(2) }))).toContain("high-curvature");
  // With whole steps, one run in ten has no divergence, so five all have none about once in 100,000.
  const runs = [3, 4, 5, 6, 7].map((index) =>
    codesOf(nuts({ target: centred, adaptation: "draws", targetAcceptance: 0.8, seed: seed(index) })),
  );
  for (const codes of runs) expect(codes).toContain("low-bulk-ess");
  expect(runs.flat()).toEqual(expect.arrayContaining(["divergences", "low-bfmi"]));

  // About one run in 150 has some other warning.
  const chains = nuts({ target: posteriors[folder].build(data), seed: seed(3) });
  expect(chains.details.divergences).toBeLessThan(20);
  expect(codesOf(chains).filter((code) => code !== "divergences")).toEqual([]);
  expect(Math.min(...chains.summary().map(({ essBulk }) => essBulk))).toBeGreaterThan(1000);
});
