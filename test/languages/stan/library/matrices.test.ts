// CmdStan checks these functions' values in fixtures/. Here are their gradients, and cases where the rank is short.
import fc from "fast-check";
import { stanModel } from "fermiac/stan";
import { expect, test } from "vitest";
import { properties, seed } from "../../../support/seeds.js";

const POINT = Array.from({ length: 12 }, (_, i) => Math.sin(1 + i * i));
const POINTS = "{A[1]', A[2]', A[3]', A[1]'}";

test.each([
  "qr_Q(A)",
  "qr_R(A)",
  "qr_thin_Q(A) * qr_thin_R(A)'",
  "qr_thin_Q(A') * square(qr_thin_R(A'))",
  "svd_U(A) * svd_V(A)'",
  "square(svd_V(A')) * singular_values(A')",
  "generalized_inverse(A)",
  "generalized_inverse(A')",
  "generalized_inverse(A * A')",
  "matrix_exp(3 * A[1:3])",
  "scale_matrix_exp_multiply(A[4, 1], A[1:2, 1:2], A[3:4])",
  "matrix_power(A[1:3], 6) * trace_dot(A, A')",
  "csr_matrix_times_vector(3, 4, A[1]', {2, 4, 1}, {1, 3, 3, 4}, col(A, 2))",
  `gp_exponential_cov(${POINTS}, 2, exp(A[4, 1]))`,
  `gp_matern32_cov(${POINTS}, exp(A[4, 1]), to_array_1d(exp(A[4])))`,
  "gp_matern52_cov({1.0, 2.5, 1.0}, exp(A[1, 1]), exp(A[1, 2]))",
  `gp_periodic_cov(${POINTS}, 2, exp(A[4, 1]), exp(A[4, 2]))`,
])("the gradient of %s agrees with differences", async (call) => {
  const model = await stanModel(`parameters { matrix[4, 3] A; } model {
    target += dot_product(to_vector(${call}), sin(linspaced_vector(num_elements(${call}), 1, 30)));
  }`);
  const step = 1e-3;
  for (const [k, slope] of Array.from(model.gradient(POINT)).entries()) {
    const at = (steps) => model.logDensity(POINT.map((x, i) => (i === k ? x + steps * step : x)));
    const across = (steps) => at(steps) - at(-steps);
    const difference = (45 * across(1) - 9 * across(2) + across(3)) / (60 * step);
    expect(Math.abs(slope - difference)).toBeLessThan(1e-8 * Math.max(1, Math.abs(difference)));
  }
});

test.each([
  [4, 3],
  [3, 3],
  [2, 5],
])("the factors of any %i by %i matrix are orthogonal, and give it back", async (rows, columns) => {
  const model = await stanModel(`
    functions { real skew(matrix Q) { return max(abs(crossprod(Q) - identity_matrix(cols(Q)))); } }
    parameters { matrix[${rows}, ${columns}] A; }
    generated quantities {
      real worst = max({
        skew(qr_Q(A)), skew(svd_U(A)), skew(svd_V(A)), max(abs(qr_Q(A) * qr_R(A) - A)),
        max(abs(diag_post_multiply(svd_U(A), singular_values(A)) * svd_V(A)' - A)),
        max(abs(A * generalized_inverse(A) * A - A))
      });
    }`);
  // Small whole numbers often make the rank short.
  const entries = fc.array(fc.integer({ min: -1, max: 2 }), {
    minLength: rows * columns,
    maxLength: rows * columns,
  });
  fc.assert(
    fc.property(entries, (x) => void expect(model.constrain(x).worst).toBeLessThan(1e-12)),
    properties(300),
  );
});

// Each of the 4 paths' shares is held to 5 standard errors, so this fails falsely about twice in a million seeds.
test("hmm_latent_rng draws each path with its posterior chance", async () => {
  const model = await stanModel(`generated quantities {
    array[2] int path = hmm_latent_rng(log([[0.2, 0.9], [0.6, 0.3]]), [[0.9, 0.1], [0.4, 0.6]], [0.7, 0.3]');
    int code = 2 * path[1] + path[2] - 3;
  }`);
  const weights = [
    0.7 * 0.2 * 0.9 * 0.9,
    0.7 * 0.2 * 0.1 * 0.3,
    0.3 * 0.6 * 0.4 * 0.9,
    0.3 * 0.6 * 0.6 * 0.3,
  ];
  const samples = 20_000;
  const codes = Array.from(model.priorPredictive({ samples, seed: seed(1) }).get("code"));
  for (const [code, weight] of weights.entries()) {
    const chance = weight / weights.reduce((a, b) => a + b);
    const share = codes.filter((drawn) => drawn === code).length / samples;
    expect(Math.abs(share - chance)).toBeLessThan(5 * Math.sqrt((chance * (1 - chance)) / samples));
  }
});
