// Best fits. Each seed simulates new data from known values, which the fit's standard errors should cover.
import { type ModelBuilder, model, optimize, Rng } from "fermiac";
import { sequence } from "../exact.js";
import type { Problem, Trial } from "../problem.js";

/** `simulate` draws a data set, and returns the model of it. */
function coverage(
  name: string,
  truths: Record<string, number>,
  simulate: (rng: Rng) => (m: ModelBuilder) => void,
): Problem {
  const run: Trial["run"] = (seed) => {
    const target = model(simulate(new Rng(`${name} ${seed}`)));
    const { values, standardErrors, warnings } = optimize({ target, seed });
    return Object.entries(truths).map(([quantity, truth]) => ({
      quantity,
      truth,
      estimate: values[quantity],
      standardError: standardErrors[quantity],
      warnings,
    }));
  };
  return { name, trials: [{ method: "optimize", recommended: true, run }] };
}

const positive = (m: ModelBuilder, name: string): ReturnType<ModelBuilder["param"]> =>
  m.param(name, m.flat(), { lower: 0 });

export const fits: Problem[] = [
  coverage("decay-curve", { amount: 500, halfLife: Math.LN2 / 0.03, noise: 12 }, (rng) => {
    const times = sequence(200, (i) => i / 2);
    const readings = times.map((t) => 500 * Math.exp(-0.03 * t) + 12 * rng.normal());
    return (m) => {
      const rate = positive(m, "rate");
      m.track("halfLife", m.div(Math.LN2, rate));
      const mean = positive(m, "amount").mul(rate.mul(times).neg().exp());
      m.observe(m.normal(mean, positive(m, "noise")), readings);
    };
  }),
  coverage("dose-response", { slope: 0.08, medianDose: 25 }, (rng) => {
    const doses = sequence(500, (i) => i / 10);
    const responded = doses.map((dose) => +(rng.uniform() < 1 / (1 + Math.exp(2 - 0.08 * dose))));
    return (m) => {
      const [intercept, slope] = ["intercept", "slope"].map((name) => m.param(name, m.flat()));
      m.track("medianDose", intercept.div(slope).neg());
      m.observe(m.bernoulli(intercept.add(slope.mul(doses)).logistic()), responded);
    };
  }),
  coverage("weibull-lifetimes", { shape: 1.5, scale: 8000 }, (rng) => {
    const hours = sequence(300, () => 8000 * (-Math.log1p(-rng.uniform())) ** (1 / 1.5));
    return (m) => m.observe(m.weibull(positive(m, "shape"), positive(m, "scale")), hours);
  }),
];
