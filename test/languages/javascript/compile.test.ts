// `compile` with the methods, and what it does with a function that it cannot compile.
import { checkGradient, metropolis, nuts } from "fermiac";
import { compile } from "fermiac/compile";
import { expect, test } from "vitest";
import { codesOf, expectError } from "../../support/errors.js";
import { seed } from "../../support/seeds.js";

const x = [-2, -1, 0, 1, 2];
const y = [-2.9, -1.2, 1.1, 2.8, 5.2];
const short = { initial: [0, 0], samples: 50, warmup: 50, chains: 1, seed: 1 };
const notCompiled = (result) => result.warnings.find(({ code }) => code === "not-compiled")?.message;

function line([c, m]) {
  let total = -(c * c + m * m) / 8;
  for (let i = 0; i < x.length; i++) total -= 2 * (y[i] - c - m * x[i]) ** 2;
  return total;
}

// Each mean is within 4.5 errors of its closed form but for about once in 100,000 runs.
test.each([nuts, metropolis])("a compiled regression has the exact posterior", (method) => {
  const fit = method({ target: compile(line, () => ({ x, y })), initial: [0, 0], seed: seed(1) });
  for (const [i, exact] of [0.987654, 2.007453].entries()) {
    const { estimate, standardError } = fit.expectation((point) => point[i]);
    expect(Math.abs(estimate - exact)).toBeLessThan(4.5 * standardError);
  }
  expect(codesOf(fit)).toEqual([]);
});

test("it has a compiled gradient, and is still the same function", () => {
  const target = compile(line, () => ({ x, y }));
  expect(nuts({ target, ...short }).details.gradient).toBe("compiled");
  expect(checkGradient({ target, at: [1, 2] }).ok).toBe(true);
  expect(target([1, 2])).toBe(line([1, 2]));
  expect(nuts({ ...short, target: compile((z: number) => -z * z), initial: 0 }).details.gradient).toBe(
    "compiled",
  );
});

test("a missing variable gives the call to write, and the same draws as the callback", () => {
  const fit = nuts({ target: compile(line), ...short });
  expect(notCompiled(fit)).toMatch(/line 3 of line, `x`.*compile\(line, \(\) => \(\{ x, y \}\)\)/);
  expect(String(fit)).toContain("ran as a callback");
  expect(fit.get(0)).toEqual(nuts({ target: line, ...short }).get(0));
  expectError(() => compile(line, undefined, { strict: true }), "not-compiled", /x is defined outside/);
});

test("data that changed after compile make it a callback, so the answer is the function's", () => {
  const centre = [0];
  const target = compile(
    ([a, b]) => -((a - centre[0]) ** 2) - b * b,
    () => ({ centre }),
  );
  centre[0] = 3;
  expect(notCompiled(metropolis({ target, ...short }))).toMatch(/gives .* but its compiled form gives/);
});

test("an index out of range names the line", () => {
  const target = compile(
    function past([a]) {
      let total = 0;
      for (let i = 0; i <= y.length; i++) total -= (y[i] - a) ** 2;
      return total;
    },
    () => ({ y }),
  );
  expectError(
    () => metropolis({ target, ...short }),
    "index-out-of-range",
    /line 3 of past, `y\[i\]`, the index is 5, .* 5 elements/,
  );
});

test("a throw is reached only where the function reaches it", () => {
  const guarded = (limit: number) =>
    compile(
      ([a, b]) => {
        if (a > 1) return -Infinity;
        if (a > limit) throw new RangeError("too far");
        return -a * a - b * b;
      },
      () => ({ limit }),
      { strict: true },
    );
  expect(Math.max(...metropolis({ target: guarded(1), ...short }).get(0))).toBeLessThanOrEqual(1);
  expectError(() => metropolis({ target: guarded(0.01), ...short }), "bad-callback", /too far/);
});

test("rows may mix numbers and strings, as those of a CSV file do", () => {
  const games = [
    [0, 1, "won"],
    [1, 0, "lost"],
    [1, 0, "won"],
  ];
  const f = (skill) =>
    games.reduce((total, [a, b, result]) => total + (result === "won" ? 1 : -1) * (skill[a] - skill[b]), 0);
  const target = compile(f, () => ({ games }), { strict: true });
  expect(Array.from(checkGradient({ target, at: [0.3, 2] }).gradient)).toEqual([1, -1]);
});

test("bad arguments are named", () => {
  expectError(() => compile(line, { x, y } as never), "invalid-option", /uses.*\(\) => \(\{ x, y \}\)/);
  expectError(() => compile(3 as never), "invalid-option", /fn/);
});
