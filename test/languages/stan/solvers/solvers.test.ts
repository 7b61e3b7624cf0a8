// Stan's solvers, against numbers recorded from CmdStan and against closed forms.
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { metropolis } from "fermiac";
import { stanModel } from "fermiac/stan";
import { expect, test } from "vitest";
import { densityError, gradientError } from "../../../../scripts/cmdstan/differences.js";
import { findCases, readProgram } from "../../../../scripts/cmdstan/folder.js";
import { savedRecording } from "../../../../scripts/cmdstan/recording.js";
import { codesOf } from "../../../support/errors.js";
import { properties, seed } from "../../../support/seeds.js";
import { expectClose } from "../../model/support.js";

// CmdStan's own solves are good to about 1e-6. `ode_rk45` takes its very steps, so it agrees however loose they are.
const TOLERANCES = { differential: 1e-5, equations: 1e-5, steps: 1e-10 };

test.each(findCases(fileURLToPath(new URL(".", import.meta.url))))(
  "$name agrees with CmdStan",
  async (stanCase) => {
    const [target, recording] = [await stanModel(readProgram(stanCase), {}), savedRecording(stanCase)];
    const tolerance = TOLERANCES[stanCase.name];
    expect(gradientError(target, recording)).toBeLessThan(tolerance);
    expect(densityError(target, recording)).toBeLessThan(tolerance);
    for (const { unconstrained, values } of recording.points) {
      const row = new Float64Array(values.length);
      target.space.constrain(Float64Array.from(unconstrained), target.dimension, row, row.length, 1);
      for (const [i, value] of values.entries()) expectClose(row[i], value, tolerance, recording.names[i]);
    }
  },
);

const FUNCTIONS = `functions {
  vector turn(real t, vector y, real w) { return w * [y[2], -y[1]]'; }
  vector infuse(real t, vector y, tuple(real, real) dose) { return [t < dose.1 ? dose.2 : 0]'; }
  vector picky(real t, vector y, real w) { if (w > 1) reject("too fast"); return -w * y; }
  vector wide(real t, vector y, real w) { return [w, w]'; }
  vector quadratic(vector y, real a) { return square(y) - a; }
  vector cubic(vector y, real a, real b) { return [y[1] ^ 3 + y[1] - a ^ 3 - a, atan(y[2] - b * y[1])]'; }
  real gamma_kernel(real x, real xc, array[] real p, array[] real r, array[] int i) { return x ^ (p[1] - 1) * exp(-p[2] * x); }
}`;
const programOf = (term: string) =>
  stanModel(`${FUNCTIONS} parameters { real a; real b; } model { target += ${term}; }`, {});
const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((k) => min + ((max - min) * k) / 1e6);

function expectAt(target, point, [value, ...gradient], tolerance) {
  expectClose(target.logDensity(point), value, tolerance);
  for (const [i, slope] of target.gradient(point).entries()) expectClose(slope, gradient[i], tolerance);
}

test("the moment at which a slope changes has its gradient, and may come in a tuple", async () => {
  expectAt(await programOf("ode_rk45(infuse, [0]', 0, {9}, (a, b))[1, 1]"), [2, 3], [6, 3, 2], 1e-12);
});

test("a solve in scalar code has the same value and gradient", async () => {
  const target = await stanModel(
    `${FUNCTIONS} parameters { real a; real b; } model {
      real time = b;
      while (time > 1) time -= 1;
      target += ode_bdf(turn, [1, 0]', 0, {time}, a)[1, 1];
    }`,
    {},
  );
  expectAt(target, [2, 3.5], [Math.cos(1), -0.5 * Math.sin(1), -2 * Math.sin(1)], 1e-8);
});

test("roots are found from far away, where plain Newton steps diverge", async () => {
  const target = await programOf("solve_powell(cubic, [0, 0]', a, b)[2]");
  fc.assert(
    fc.property(between(-5, 5), between(-5, 5), (a, b) => expectAt(target, [a, b], [a * b, b, a], 1e-12)),
    properties(200),
  );
});

test("integrals to infinity with a singular end give the gamma function", async () => {
  const integral = (shape) =>
    `integrate_1d(gamma_kernel, 0, positive_infinity(), {${shape}, b}, rep_array(0.0, 0), rep_array(0, 0))`;
  const [target, exact] = await Promise.all(
    [`log(${integral("a")})`, "lgamma(a) - a * log(b)"].map(programOf),
  );
  fc.assert(
    fc.property(between(0.2, 30), between(0.01, 100), (...x) =>
      expectAt(target, x, [exact.logDensity(x), ...exact.gradient(x)], 1e-8),
    ),
    properties(100),
  );
});

test.each([
  ["ode_rk45_tol(turn, [1, 0]', 0, {10}, 1e-6, 1e-6, 50, a)[1, 1]", [9, 0], "ode-step-limit"],
  ["ode_bdf(picky, [1]', 0, {1}, a)[1, 1]", [2, 0], "ode-breakdown"],
  ["solve_newton(quadratic, [1]', a)[1]", [-1, 0], "no-root"],
  ["integrate_1d(gamma_kernel, 0, 1, {a, 0}, {0.0}, {0})", [-0.5, 0], "no-integral"],
])("%s rejects where it fails, and a run reports that", async (term, point, code) => {
  const target = await programOf(`1e-9 * ${term} - square(a) / 2 - square(b) / 2`);
  expect(target.logDensity(point)).toBe(-Infinity);
  const fit = metropolis({ target, initial: [0.5, 0], chains: 1, warmup: 50, samples: 150, seed: seed() });
  expect(codesOf(fit)).toContain(code);
});

test("times out of order reject, a solve in a branch not taken does not, and a slope of the wrong size is an error", async () => {
  const ordered = await programOf("ode_rk45(turn, [1, 0]', 0, {a, b}, 1)[2, 1]");
  expectClose(ordered.logDensity([1, 2]), Math.cos(2), 1e-5);
  for (const times of [
    [2, 1],
    [0, 1],
  ])
    expect(ordered.logDensity(times)).toBe(-Infinity);
  expectAt(await programOf("a > 1 ? b : ode_bdf(picky, [1]', 0, {1}, a)[1, 1]"), [2, 3], [3, 0, 1], 0);
  const wrong = programOf("ode_rk45(wide, [1]', 0, {1}, a)[1, 1]").then((target) =>
    target.logDensity([0, 0]),
  );
  await expect(wrong).rejects.toThrow(/ode_rk45.*must match, but are 2 and 1/);
});
