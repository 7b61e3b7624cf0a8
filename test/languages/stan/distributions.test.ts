// The draws of Stan's distributions, and their checks of arguments. Densities and tails are held to CmdStan's by the
// programs in fixtures/. Each statistical check raises a false alarm with probability 1e-5.
import * as F from "fermiac";
import { stanModel } from "fermiac/stan";
import { describe, expect, test } from "vitest";
import { expectDrawsFit } from "../../distributions/fit.js";
import { seed } from "../../support/seeds.js";
import { expectClose, expectGradient } from "../model/support.js";

const moved = (d, location) => F.locationScale(d, { location });
const category = (chances) =>
  F.discrete(
    chances.map((_, k) => k + 1),
    chances,
  );
const between = (noise) => category([noise.cdf(-1), noise.cdf(1) - noise.cdf(-1), noise.survival(1)]);
const correlation = (shape) => F.locationScale(F.beta(shape, shape), { location: -1, scale: 2 });

/** S makes the variance of the contrast c 3.2. */
const CONSTANTS = `matrix[2, 2] S = [[4, 1.2], [1.2, 1]]; matrix[2, 2] L = cholesky_decompose(S);
  vector[2] c = [1, -2]'; vector[3] theta = [0.2, 0, 0.8]'; vector[3] alpha = [0.05, 3, 2]';`;

/** Each expression, with its distribution as Stan's function reference defines it. */
const DRAWS = {
  "std_normal_rng()": F.normal(),
  "normal_rng(c, 3)[2]": F.normal(-2, 3),
  "student_t_rng(3, 1, 2)": F.studentT(3, 1, 2),
  "cauchy_rng(1, 2)": F.cauchy(1, 2),
  "double_exponential_rng(1, 2)": F.laplace(1, 2),
  "logistic_rng(1, 2)": F.logistic(1, 2),
  "gumbel_rng(1, 2)": F.gumbel(1, 2),
  "skew_normal_rng(1, 2, -3)": F.skewNormal(1, 2, -3),
  "exp_mod_normal_rng(1, 2, 0.3)": F.exGaussian(1, 2, 0.3),
  "skew_double_exponential_rng(1, 2, 0.3)": F.asymmetricLaplace(1, 1, 0.3),
  "lognormal_rng(1, 2)": F.logNormal(1, 2),
  "chi_square_rng(3)": F.gamma({ shape: 1.5, scale: 2 }),
  "1 / inv_chi_square_rng(3)": F.chiSquared(3),
  "12 / scaled_inv_chi_square_rng(3, 2)": F.chiSquared(3),
  "exponential_rng(4)": F.exponential({ scale: 0.25 }),
  "gamma_rng(3, 4)": F.gamma({ shape: 3, scale: 0.25 }),
  "1 / inv_gamma_rng(3, 4)": F.gamma({ shape: 3, scale: 0.25 }),
  "weibull_rng(3, 4)": F.weibull(3, 4),
  "1 / frechet_rng(3, 4)": F.weibull(3, 0.25),
  "square(rayleigh_rng(3) / 3)": F.chiSquared(2),
  "log(loglogistic_rng(3, 4))": F.logistic(Math.log(3), 0.25),
  "pareto_rng(3, 4)": F.pareto(4, 3),
  "pareto_type_2_rng(1, 3, 4) + 2": F.pareto(4, 3),
  "beta_rng(3, 4)": F.beta(3, 4),
  "beta_proportion_rng(0.25, 8)": F.beta(2, 6),
  "uniform_rng(-1, 4)": F.uniform(-1, 4),
  "von_mises_rng(3, 0.7) - 3": F.vonMises(0, 0.7),
  "bernoulli_rng(0.3)": F.bernoulli(0.3),
  "bernoulli_logit_rng(log(3))": F.bernoulli(0.75),
  "bernoulli_logit_glm_rng(S, c, -c)[2]": F.bernoulli(1 / (1 + Math.exp(1.2))),
  "binomial_rng({3, 9}, 0.3)[2]": F.binomial(9, 0.3),
  "beta_binomial_rng(9, 2, 3)": F.betaBinomial(9, 2, 3),
  "hypergeometric_rng(9, 7, 20)": F.hypergeometric(9, 7, 20),
  "discrete_range_rng(-1, 3)": F.uniformInteger(-1, 4),
  "poisson_binomial_rng(theta)": F.discrete([0, 1, 2], [0.16, 0.68, 0.16]),
  "poisson_rng(4)": F.poisson(4),
  "poisson_log_rng(log(4))": F.poisson(4),
  "neg_binomial_rng(6, 3)": F.negativeBinomial(6, 0.75),
  "neg_binomial_2_rng(6, 2)": F.negativeBinomial(2, 0.25),
  "neg_binomial_2_rng(6, 1e20)": F.poisson(6),
  "neg_binomial_2_log_rng(log(6), 2)": F.negativeBinomial(2, 0.25),
  "beta_neg_binomial_rng(2, 5, 7)": F.betaNegativeBinomial(2, 5, 7),
  "yule_simon_rng(2.5)": moved(F.betaNegativeBinomial(1, 2.5, 1), 1),
  "categorical_rng(theta)": category([0.2, 0, 0.8]),
  "categorical_logit_rng(log(alpha))": category([0.05, 3, 2]),
  "ordered_logistic_rng(0.4, [-1, 1]')": between(F.logistic(0.4)),
  "ordered_probit_rng(0.4, [-1, 1]')": between(F.normal(0.4)),
  "multinomial_rng(theta, 9)[1]": F.binomial(9, 0.2),
  "multinomial_logit_rng(log(alpha), 9)[2]": F.binomial(9, 3 / 5.05),
  "dirichlet_rng(alpha)[1]": F.beta(0.05, 5),
  "dirichlet_multinomial_rng(alpha, 9)[2]": F.betaBinomial(9, 3, 2.05),
  "c' * multi_normal_rng(c, S)": F.normal(5, Math.sqrt(3.2)),
  "c' * multi_normal_cholesky_rng({c, -c}, L)[2]": F.normal(-5, Math.sqrt(3.2)),
  "c' * multi_student_t_rng(3, c, S)": F.studentT(3, 5, Math.sqrt(3.2)),
  "c' * multi_student_t_cholesky_rng(3, c, L)": F.studentT(3, 5, Math.sqrt(3.2)),
  "lkj_corr_rng(4, 1.5)[3, 4]": correlation(2.5),
  "lkj_corr_cholesky_rng(3, 0.5)[3, 1]": correlation(1),
  "quad_form(wishart_rng(2.5, S), c)": F.gamma({ shape: 1.25, scale: 6.4 }),
  "dot_self(c' * wishart_cholesky_rng(2.5, L))": F.gamma({ shape: 1.25, scale: 6.4 }),
  "quad_form(inv_wishart_rng(2.5, S), c)": F.inverseGamma({ shape: 0.75, scale: 1.6 }),
  "dot_self(c' * inv_wishart_cholesky_rng(2.5, L))": F.inverseGamma({ shape: 0.75, scale: 1.6 }),
};

test("each _rng fits its distribution", async () => {
  const lines = Object.keys(DRAWS).map((expression, k) => `real x${k} = ${expression};`);
  const target =
    await stanModel(`transformed data { ${CONSTANTS} } parameters { real z; } model { z ~ std_normal(); }
    generated quantities { ${lines.join("\n")} }`);
  const draws = F.nuts({ target, chains: 1, samples: 3000, warmup: 50, seed: seed(1) });
  for (const [k, [expression, distribution]] of Object.entries(DRAWS).entries())
    expectDrawsFit(distribution, draws.get(`x${k}`), expression);
});

// A loop whose end depends on a parameter keeps a program from being vector code.
describe.each([
  ["vector", ""],
  ["scalar", "real w = x; while (w < -9) w += 1;"],
])("in %s code", (_, start) => {
  const density = (statement) => stanModel(`parameters { real x; } model { ${start} ${statement}; }`);

  // Each is valid at 0.5. At the other point its formula alone would give a number, or no density in a mixture.
  test.each([
    ["{0, 0} ~ poisson([1, x]')", -1],
    ["{1, 1} ~ bernoulli([0.5, x]')", 1.5],
    ["x ~ exponential(1)", -1],
    ["target += normal_lcdf(0 | 1, x)", -1],
    ["target += log_mix(0.5, -1, lognormal_lpdf(x | 0, 1))", -1],
    ["target += log_mix(0.5, -1, uniform_lpdf(0 | x, 1))", 2],
    ["1 ~ categorical([0.5, x]')", 0.6],
    ["1 ~ ordered_logistic(0, [x, 1]')", 2],
    ["[0, 0]' ~ multi_normal([0, 0]', [[1, 0.5], [x, 1]])", 0.4],
    ["[0, 0]' ~ multi_normal([0, 0]', [[1, x], [x, 1]])", 2],
    ["[[1, 0], [0, 1]] ~ wishart(1 + x, [[1, 0], [0, 1]])", -0.5],
  ])("%s rejects %s", async (statement, invalid) => {
    const target = await density(statement);
    expect(target.logDensity([0.5])).toBeGreaterThan(-Infinity);
    expect(target.logDensity([invalid])).toBe(-Infinity);
  });

  test.each([
    ["lpmf({1, 3} | [x, 0.2, 0.9])", (x) => Math.log((0.08 * x + 0.74 * (1 - x)) * 0.18 * x)],
    ["lcdf(1 | [x, 0.2, 0.9])", (x) => Math.log(0.08 * x + 0.82 * (1 - x))],
    ["lccdf(1 | [x, 0.2, 0.9])", (x) => Math.log(0.92 * x + 0.18 * (1 - x))],
  ])("poisson_binomial_%s agrees with an enumeration", async (call, exact) => {
    const target = await density(`target += poisson_binomial_${call}`);
    expectClose(target.logDensity([0.3]), exact(0.3));
    expectGradient(target, [0.3]);
  });

  test("a value outside a support that moves has no density, and is not rejected", async () => {
    const target = await density("target += log_mix(0.5, -1, uniform_lpdf(x | 0, 1))");
    expectClose(target.logDensity([2]), -1 - Math.LN2);
  });

  test("a formula that is chosen by the size of a parameter has its gradient", async () => {
    const target = await density("{3, 5} ~ neg_binomial_2(exp(x), 1e9 * exp(x))");
    expectClose(target.gradient([0])[0], 6, 1e-8);
  });
});

test("lkj_cov is log-normal scales and an LKJ correlation", async () => {
  const target = await stanModel(`parameters { real r; }
    model { [[4, 6 * r], [6 * r, 9]] ~ lkj_cov([0, 1]', [1, 2]', 3); }`);
  const scales = F.logNormal(0, 1).logDensity(2) + F.logNormal(1, 2).logDensity(3);
  expectClose(target.logDensity([0.4]), scales + correlation(3).logDensity(0.4));
});

test("errors name the function and the argument", async () => {
  const making = (expression) =>
    stanModel(`transformed data { real x = ${expression}; } parameters { real z; }`);
  await expect(making("gamma_rng(2, -1)")).rejects.toThrow(
    /gamma_rng.*rate must be positive and finite, but it is -1/,
  );
  await expect(making("binomial_lpmf(4 | 3, 0.5)")).rejects.toThrow(/y must be at most n/);
  await expect(making("normal_lpdf([1, 2] | [1, 2, 3], 1)")).rejects.toThrow(/must match, but are 2 and 3/);
  await expect(making("wiener_lpdf(1 | 1, 0.1, 0.5, 0, 0, 0.1, 0)")).rejects.toThrow(
    /not the bias or the delay/,
  );
});
