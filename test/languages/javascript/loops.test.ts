// Each kind of loop, against the JavaScript engine: as vectors, as a scan, and as scalar code.
import { Rng } from "fermiac";
import { compile } from "fermiac/compile";
import { expect, test } from "vitest";
import { expectError } from "../../support/errors.js";
import { seed } from "../../support/seeds.js";
import { densityOf, expectSame } from "./support.js";

const rng = new Rng(seed(1));
const N = 200;
const draws = (length: number) => Array.from({ length }, () => 0.5 * rng.normal());
const x = draws(N);
const y = x.map((value) => value + 0.5 * rng.normal());
const hits = y.map((value) => +(value > 0));
const groups = x.map(() => Math.floor(7 * rng.uniform()));
const narrow = x.map(() => draws(3));
const wide = x.map(() => draws(20));
const ragged = Array.from({ length: 30 }, () => draws(Math.floor(25 * rng.uniform())));
const rows = x.map((value, i) => ({
  x: value,
  y: i % 5 === 3 ? null : y[i],
  kind: hits[i] ? "a" : "b",
  when: new Date(0),
  ok: i % 3 > 0,
}));
const places = { a: 0, b: 1 };

function logSumExp(values) {
  const most = Math.max(...values);
  return most + Math.log(values.reduce((total, value) => total + Math.exp(value - most), 0));
}

function branching(n, a) {
  return n < 2 ? a : branching(n - 1, a) * 0.5 + branching(n - 2, a * a);
}

const uses = () => ({ N, x, y, hits, groups, narrow, wide, ragged, rows, places, logSumExp, branching });

const VECTOR = {
  "a line": [
    3,
    ([a, b, logSigma]) => {
      let total = -(a * a) / 200;
      for (let i = 0; i < N; i++) total -= 0.5 * ((y[i] - a - b * x[i]) / Math.exp(logSigma)) ** 2 + logSigma;
      return total;
    },
  ],
  "a short inner loop, and a branch on data": [
    3,
    (beta) => {
      let total = 0;
      for (let i = 0; i < narrow.length; i++) {
        let eta = 0;
        for (let k = 0; k < beta.length; k++) eta += narrow[i][k] * beta[k];
        const p = 1 / (1 + Math.exp(-eta));
        total += hits[i] ? Math.log(p) : Math.log(1 - p);
      }
      return total;
    },
  ],
  "a long inner loop": [
    20,
    (beta) =>
      wide
        .map((row) => row.reduce((eta, value, k) => eta + value * beta[k], 0))
        .reduce((total, eta, i) => total + hits[i] * eta - Math.log1p(Math.exp(eta)), 0),
  ],
  groups: [
    9,
    ([mu, logTau, ...z]) => {
      const effects = z.map((value) => mu + Math.exp(logTau) * value);
      let total = 0;
      z.forEach((value) => {
        total -= (value * value) / 2;
      });
      for (const [i, group] of groups.entries()) total += hits[i] * effects[group] - Math.exp(effects[group]);
      return total;
    },
  ],
  "a recurrence through an array, after an early return": [
    4,
    ([mu, a, b, c]) => {
      if (a < -0.8 || b > 0.9) return -Infinity;
      const variance = new Float64Array(N);
      variance[0] = 1;
      for (let t = 1; t < N; t++)
        variance[t] = Math.exp(a) + b * b * (y[t - 1] - mu) ** 2 + c * c * variance[t - 1];
      return y.reduce(
        (total, value, t) => total - 0.5 * Math.log(variance[t]) - (value - mu) ** 2 / (2 * variance[t]),
        0,
      );
    },
  ],
  "a state of several numbers": [
    6,
    (p) => {
      const forward = [];
      for (let t = 0; t < N; t++) {
        const row = [];
        for (let k = 0; k < 2; k++) {
          const emission = -((y[t] - p[k]) ** 2);
          row.push(
            t === 0
              ? emission
              : emission + logSumExp([0, 1].map((j) => forward[t - 1][j] + p[2 + 2 * j + k])),
          );
        }
        forward.push(row);
      }
      return logSumExp(forward.at(-1));
    },
  ],
  "a recurrence that skips missing values": [
    2,
    ([q, r]) => {
      let [mean, variance, total] = [0, 10, 0];
      for (const { y: seen } of rows) {
        variance += Math.exp(q);
        if (seen === null) continue;
        const spread = variance + Math.exp(r);
        total -= Math.log(spread) + (seen - mean) ** 2 / spread;
        mean += (variance / spread) * (seen - mean);
        variance *= 1 - variance / spread;
      }
      return total;
    },
  ],
  lags: [
    3,
    (p) => {
      const h = [1, 0.5, p[0]];
      for (let t = 3; t < N; t++)
        h.push(Math.tanh(p[0] * h[t - 1] + p[1] * h[t - 2] + p[2] * h[t - 3]) / 4 + x[t]);
      return h.reduce((total, value) => total - value * value);
    },
  ],
  "branches on the input, with a continue": [
    2,
    ([a, b]) => {
      let total = 0;
      for (let i = 0; i < N; i++) {
        const r = y[i] - a - b * x[i];
        if (Math.abs(r) < 1) {
          total -= (r * r) / 2;
          total += 1;
        } else if (r > 1.5) continue;
        else total -= Math.abs(r) - 0.5;
        total += a;
      }
      return total;
    },
  ],
  "a return and a throw inside a loop": [
    2,
    ([a, b]) => {
      let total = 0;
      for (let i = 0; i < N; i++) {
        const rate = 1.5 + a + b * x[i];
        if (rate <= 0) return -Infinity;
        if (rate > 1e3) throw new Error("too high");
        total += hits[i] * Math.log(rate) - rate;
      }
      return total;
    },
  ],
  "strings, null and a switch": [
    3,
    (p) =>
      rows
        .filter((row) => row.ok && row.y !== null)
        .reduce((sum, row) => {
          let total = sum;
          switch (row.kind) {
            // biome-ignore lint/suspicious/noFallthroughSwitchClause: that is what is tested
            case "a":
              total += p[2];
            case "b":
              total -= (row.y - p[places[row.kind]] * row.x) ** 2;
              break;
            default:
              total = 0;
          }
          return total;
        }, 0),
  ],
  "ragged series": [
    2,
    ([a, b]) => {
      let total = 0;
      for (const series of ragged) {
        let [squares, mean] = [0, a];
        for (const value of series) {
          squares += (value - mean) ** 2;
          mean = b * value + mean / 2;
        }
        total -= Math.sqrt(1 + squares);
      }
      return total;
    },
  ],
  "a running sum": [
    5,
    (p) => {
      let [level, total] = [0, 0];
      for (let i = 0; i < N; i++) {
        level += p[i % 5] * x[i];
        total -= (level - y[i]) ** 2;
      }
      return total;
    },
  ],
  "a helper that returns early, and a running maximum": [
    3,
    ([w, first, second]) => {
      const bump = (value, mean) => {
        if (value - mean > 1) return 1e-3;
        return Math.exp(-((value - mean) ** 2));
      };
      let [total, best] = [0, -Infinity];
      for (const value of y) {
        const term = Math.log(bump(value, first) / (1 + w * w) + bump(value, second));
        total += term;
        if (term > best) best = term;
      }
      return total + best;
    },
  ],
  "a renewal equation, and a convolution of its result": [
    3,
    ([start, a, b]) => {
      const cases = [start, start];
      for (let t = 2; t < 90; t++) {
        let [pressure, echo] = [0, 0];
        for (let s = 0; s < t; s++) pressure += cases[s] * x[t - s];
        for (let s = t - 1; s > t / 2; s--) echo += cases[s] * cases[s - 1];
        cases.push(Math.tanh((a * pressure) / t + echo / (9 * t)) ** 2 + b);
      }
      return cases.reduce((total, _, t) => {
        let seen = 0;
        for (let s = t; s >= 0; s--) seen += y[t - s] * cases[s];
        return total - (seen - x[t]) ** 2 / 100;
      }, 0);
    },
  ],
  "a state of many numbers": [
    2,
    ([a, b]) => {
      let heat = wide[0].map((value) => a * value);
      for (let t = 0; t < 30; t++)
        heat = heat.map((own, i, all) => Math.max(-0.5, own + 0.2 * Math.sin(all[(i + 1) % 20] - own + b)));
      return logSumExp(heat);
    },
  ],
  "a while loop": [
    2,
    ([a, b]) => {
      let total = 0;
      for (const anomaly of x) {
        let [root, step] = [anomaly, 1];
        while (Math.abs(step) > 1e-14) {
          step = (root - (a / 3) * Math.sin(root) - anomaly - b) / (1 - (a / 3) * Math.cos(root));
          root -= step;
        }
        total -= root * root;
      }
      return total;
    },
  ],
  "a loop that returns once it has converged, where a branch keeps it from never ending": [
    2,
    ([a, b]) => {
      const root = (value) => {
        let guess = 1;
        for (;;) {
          const next = (guess + value / guess) / 2;
          if (Math.abs(next - guess) < 1e-13 * guess) return next;
          guess = next;
        }
      };
      return x.reduce((total, value) => {
        const square = a + b * value;
        if (square <= 0) return total;
        return total - root(square);
      }, 0);
    },
  ],
  "a loop that a few rows take far longer over": [
    1,
    ([a]) =>
      x.reduce((total, value, i) => {
        let [left, sum] = [2 + Math.sin(a + value), 0];
        for (; left > 1; left *= i % 97 === 0 ? 0.999 : 0.7) sum += left / 100;
        return total + sum;
      }, 0),
  ],
  "one while loop before the rows": [
    2,
    ([a, b]) => {
      let fixed = 0;
      for (let k = 0; k < 1000 && Math.abs(fixed - Math.cos(fixed) / 2 - a) > 1e-14; k++)
        fixed = Math.cos(fixed) / 2 + a;
      return y.reduce((total, value, i) => total - (value - fixed - b * x[i]) ** 2, 0);
    },
  ],
  "interpolation in data and in parameters, and a remainder": [
    4,
    (p) =>
      x.reduce((total, value) => {
        const place = (Math.abs(value + p[0]) * 2) % (2.5 + Math.sin(p[1]) / 3);
        const k = Math.floor(place);
        return total + (place - k) * y[k + 1] + (k + 1 - place) * p[k] + (k & 1);
      }, 0),
  ],
} as const;

const SCALAR = {
  "a while loop that starts from the row before": [
    1,
    ([a]) => {
      let root = 0;
      for (const value of x)
        while (Math.abs(3 * root - Math.sin(a) * Math.sin(root) - value) > 1e-13)
          root = (Math.sin(a) * Math.sin(root) + value) / 3;
      return root;
    },
  ],
  recursion: [1, ([a]) => branching(5, a) + branching(Math.floor(Math.abs(a) * 4), a)],
  "the input as an index": [
    2,
    ([a, b]) => x[Math.floor(Math.abs(a) * 10)] * b + ((a * 100) | 3) + ((a * 5) % b),
  ],
} as const;

test.each(Object.entries(VECTOR))("%s becomes vector code", (_, [dimension, fn]) => {
  expect(expectSame(fn, uses, dimension, new Rng(seed(2))).scalarBecause).toBeUndefined();
});

test.each(Object.entries(SCALAR))("%s runs as scalar code", (_, [dimension, fn]) => {
  expect(expectSame(fn, uses, dimension, new Rng(seed(2))).scalarBecause).toMatch(/input|deep/);
});

test.each(Object.entries(VECTOR))("%s is the same as scalar code", (_, [dimension, inner]) => {
  const fn = (point) => inner(point) + new Array(+(point[0] > 1e9)).length;
  const both = () => ({ N, x, y, hits, groups, narrow, wide, ragged, rows, places, logSumExp, inner });
  expect(expectSame(fn, both, dimension, new Rng(seed(3))).scalarBecause).toBeDefined();
});

test("among many rows, an index out of range and a loop that never ends are errors where they are reached", () => {
  const fn = ([a, b]) =>
    x.reduce((total, value) => {
      let left = 2 + Math.sin(value + a);
      while (left > 1) left *= b > 500 ? 1 : 0.5;
      return total + left + (b > -50 ? y[Math.floor(Math.abs(a))] : 0);
    }, 0);
  const density = densityOf(compile(fn, uses, { strict: true }), 2);
  expect(density.scalarBecause).toBeUndefined();
  expectError(() => density.logDensity([N, 0]), "index-out-of-range", /index is 200, but the array has 200/);
  expect(density.logDensity([N, -60])).toBeCloseTo(fn([N, -60]), 10);
  expectError(() => density.logDensity([0, 600]), "too-large", /Check that the loop ends/);
});

test("a long loop's body is traced once, so its passes are not limited by their operations", () => {
  // Pass by pass, this would be over the limit of 33 million.
  const many = Float64Array.from({ length: 150_000 }, (_, i) => i / 1e6);
  const fn = ([a]) =>
    many.reduce((total, value) => {
      let state = value;
      for (let k = 0; k < 12; k++) for (let j = 0; j < 10; j++) state = state * a + value;
      return total + state;
    }, 0);
  const density = densityOf(
    compile(fn, () => ({ many }), { strict: true }),
    1,
  );
  expect(density.scalarBecause).toBeUndefined();
  expect(density.logDensity([0.5]) / fn([0.5])).toBeCloseTo(1, 11);
});
