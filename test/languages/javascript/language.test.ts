// JavaScript's meaning at the edges, and each part of the language. The engine is the oracle.
import { Rng } from "fermiac";
import { compile } from "fermiac/compile";
import { describe, expect, test } from "vitest";
import { expectError } from "../../support/errors.js";
import { seed } from "../../support/seeds.js";
import { densityOf, expectSame } from "./support.js";

/** A point cannot hold NaN, so the functions read this as NaN. */
const NAN = 12345;
const EDGES = [
  0,
  -0,
  1,
  -1,
  0.5,
  -0.5,
  2.5,
  -2.5,
  3,
  7,
  8,
  49,
  1000,
  1e-200,
  -1e200,
  2 ** 31,
  -(2 ** 31) - 1,
  2 ** 53,
  Infinity,
  -Infinity,
  NAN,
];
const BINARY = "+ - * / % ** & | ^ << >> >>> < <= > >= == != === !== && || ??"
  .split(" ")
  .map((operator) => `a ${operator} b`);
const OF_TWO = ["atan2", "hypot", "imul", "max", "min", "pow"];
const MATH = Object.getOwnPropertyNames(Math)
  .filter((name) => typeof Math[name] === "function" && !["random", "f16round", "sumPrecise"].includes(name))
  .map((name) => `Math.${name}(${OF_TWO.includes(name) ? "a, b" : "a"})`);
const OTHERS = [
  "-a",
  "~a",
  "!a",
  "a ? 1 : 2",
  "1 / (0 - a)",
  "1 / (a + 0)",
  "Math.floor(a / 49)",
  "a ** 2",
  "a ** -1",
  "2 ** a",
  "Math.floor(2 ** Math.min(a, 49))",
  "a ** 0.5",
  "isNaN(a)",
  "Number.isFinite(a)",
  "Number.isInteger(a)",
  "Math.floor(Math.log10(a))",
  "Math.floor(Math.log2(a))",
  "Math.floor(Math.cbrt(a))",
];

// A remainder of the input has no vector form, so the second version is scalar code.
describe.each(["", "if (c % 2 === 5) return 0;"])("at the edges, after `%s`", (first) => {
  test.each([...BINARY, ...MATH, ...OTHERS])("%s", (text) => {
    // A log density has no use for -0, so its sign is read before it is returned.
    const fn = new Function(
      `return ([x, y, c]) => { ${first} const a = x === ${NAN} ? NaN : x, b = y === ${NAN} ? NaN : y, r = +(${text}); return r === 0 && 1 / r < 0 ? -123 : r; }`,
    )();
    const density = densityOf(compile(fn, undefined, { strict: true }), 3);
    const wrong = EDGES.flatMap((a) =>
      (/\bb\b/.test(text) ? EDGES : [0]).flatMap((b) => {
        // Past this, the library's sine and cosine keep only their absolute accuracy.
        if (/sin\(|cos\(|tan\(/.test(text) && Math.abs(a) > 1e6 && Number.isFinite(a)) return [];
        // The manual lists these: the signs of some zeros, and powers of -Infinity.
        if (/log1p|pow|\*\*/.test(text) && (Object.is(a, -0) || a === -Infinity)) return [];
        const [expected, actual] = [fn([a, b, 1]), density.logDensity([a, b, 1])];
        const isClose =
          Object.is(expected, actual) || Math.abs(actual - expected) <= 1e-13 * Math.abs(expected);
        return isClose && Number.isFinite(expected) === Number.isFinite(actual)
          ? []
          : `${a}, ${b}: ${actual} for ${expected}`;
      }),
    );
    expect(wrong.join("; ")).toBe("");
  });
});

const settings = { robust: false, scale: 2, weights: Float32Array.of(0.1, 0.2, 0.7), names: ["b", "a"] };
const pairs = [
  [1, [2, 3]],
  [4, [5, 6]],
];
const sparse = [{ x: 1 }, { x: 2, w: 3 }];
const { exp, PI } = Math;
const shapes = {
  square: (v) => v * v,
  twice(v) {
    return 2 * v;
  },
};
const uses = () => ({ settings, pairs, sparse, exp, PI, shapes });

test.each([
  "{ var t = 0; for (var i = 0; i < 3; i++) { var u = p[i]; t += u * i; } return t + u + i; }",
  "{ const [a, , c = 5, d = a * 2, ...rest] = p; return a + c * d + rest.length; }",
  "{ const { scale, missing = p[0], weights: [w] } = settings; return scale * missing * w; }",
  "{ const f = (a, b = a + 1, { k = 2 } = {}) => a * b * k; return f(p[0]) + f(p[1], 3) + f(1, p[2], { k: 4 }); }",
  "{ let i = 0, t = 0; do { t += p[i++] * i; } while (i < 3); return t + p[--i]; }",
  "{ let a = p[0]; const b = a + (a = p[1]) * a; a ||= 5; a &&= a * b; a ??= 1; a **= 2; return a; }",
  "{ let t = 0; outer: for (const i of [0, 1, 2]) for (const j of p.keys()) { if (j > i) continue outer; if (i === 2) break outer; t += p[i] * p[j]; } return t; }",
  "{ const s = { x: p[0], v: [p[1], 1] }, alias = s; alias.x *= 3; s.v[1] += s.x; return { ...s, y: 2 }.y * alias.v[1] * s.v[0]; }",
  "{ const make = (k) => (v) => k * v; return make(p[0])(p[1]) + later(p[2]); function later(v) { return exp(v) / PI; } }",
  "{ const grid = Array.from({ length: 2 }, () => new Array(3).fill(0)); grid[1][2] = p[0]; return grid.flat().reduce((t, v, i) => t + v * i * p[1]); }",
  "{ const counts = new Int32Array(2), bytes = Uint8Array.of(300); counts[1] = 7.9; return (counts[1] + bytes[0]) * p[0] + settings.weights.map((w) => w / 3)[0]; }",
  "[...Array(3).keys()].concat([1]).reverse().slice(1, -1).reduceRight((t, k) => t / 2 + p[k], 0) + Math.max(...p, 0.1) + Math.hypot(...p)",
  "(p.some((v) => v > 0.3) ? p[0] : p[1]) + p.every((v) => v > -0.5) + settings.names.indexOf('a') + settings.names.includes('c')",
  "settings.robust ? notDefined(p) : pairs.reduce((t, [k, [u, v]]) => t + k * p[0] ** 2 + u * p[1] - v, 0)",
  "sparse.reduce((t, row) => t + row.x * (row.w ?? p[0]) + (row.w === undefined ? p[1] : 0), 0)",
  "{ let t = 0; for (const x of p) { let v; if (x > 0) v = x * x; t += v ?? 2 * x; } return t; }",
  "{ let previous = null, t = 0; for (const v of p) { if (previous !== null) t += v * previous; previous = v; } return t; }",
  "shapes.square(p[0]) + shapes.twice(p[1]) + Object.values(sparse[1])[1]",
  "{ let calls = 0; const sum = (i) => (calls++, i < 0 ? 0 : p[i] + sum(i - 1) / 2); return sum(2) * calls; }",
  "{ const kind = p[0] > 0 ? 'up' : 'down'; switch (kind) { case 'up': return p[1]; default: return -p[2]; } }",
  "{ const pick = p[0] > 0 ? p : [1, 2, 3]; return pick[1] * p[2]; }",
])("(p) => %s", (text) => {
  const [fn, given] = new Function(
    "{ settings, pairs, sparse, exp, PI, shapes }",
    `return [(p) => ${text}, () => ({ settings, pairs, sparse, exp, PI, shapes })];`,
  )(uses());
  expectSame(fn, given, 3, new Rng(seed(1)));
});

test.each([
  ["p[0] + Math.random()", /`Math.random`.*rng/],
  ["{ try { return p[0]; } catch { return 0; } }", /`try \{.*statement/],
  ["[p[0], 2].sort()[0]", /sort would compare as text/],
  ["p.copyWithin(0, 1)[0]", /`p.copyWithin`.*its copyWithin cannot/],
  ["+`a$".concat("{p[0]}`"), /Strings cannot be built/],
  ["{ let v = 1; v = [p[0]]; return v[0]; }", /a number at one time and an array at another/],
  ["{ settings.scale = p[0]; return 0; }", /outside the function/],
  ["new Map().size", /Map/],
  ["(p[0] > 0 ? Math.sin : Math.cos)(p[1])", /Which function/],
])("(p) => %s is refused with its cause", (text, message) => {
  const [fn, given] = new Function("settings", `return [(p) => ${text}, () => ({ settings })];`)(settings);
  expectError(() => compile(fn, given, { strict: true }), "not-compiled", message);
});

test("a loop that never ends, and a tape past its limit, are errors", () => {
  const endless = densityOf(
    compile(([a]) => {
      let total = 0;
      while (a > 1000) total = a;
      return total;
    }),
    1,
  );
  expectError(() => endless.logDensity([2000]), "too-large", /line 3 .*Check that the loop ends/);
  expect(endless.logDensity([1])).toBe(0);
  const long = densityOf(
    compile(([a]) => {
      let total = 0;
      for (let i = 0; a > 1000 && i < 2e7; i++) total += a * total;
      return total;
    }),
    1,
  );
  expectError(() => long.gradient([2000]), "too-large", /tape of over/);
});
