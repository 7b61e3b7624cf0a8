// Solutions and their gradients, against closed forms and against mpmath and SciPy.
import fc from "fast-check";
import { model } from "fermiac";
import { describe, expect, test } from "vitest";
import { properties } from "../../../support/seeds.js";
import { expectClose, modelOf, slope, total, wave } from "../support.js";
import references from "./references.json";

const { abs, asin, cos, exp, floor, log, PI, sin, sqrt } = Math;
const METHODS = ["auto", "explicit", "implicit"];

/** Compares the sum of a solve's values, and its gradient, with a formula. */
function expectFormula(target, x, formula, tolerance = 1e-5) {
  expectClose(target.logDensity(x), formula(x), tolerance);
  for (const [i, value] of target.gradient(x).entries())
    expectClose(value, slope(formula, x, i, 1e-5), tolerance, `gradient[${i}]`);
}

/** Each has a point, a solve, and the sum of its values. */
const CLOSED_FORMS = {
  "decay, by its rate, initial state, start and times": [
    [0.7, 2, 0.3, 4],
    (m, [k, y0, start, end], o) => m.ode((_, y) => y.mul(k).neg(), y0, [end, 2], { ...o, start }),
    ([k, y0, start, end]) => y0 * (exp(-k * (end - start)) + exp(-k * (2 - start))),
  ],
  "logistic growth, at times in any order, repeated and at the start": [
    [1.3, 50, 0.5],
    (m, [r, K, y0], o) => m.ode((_, y) => r.mul(y).mul(y.div(K).neg().add(1)), y0, [9, 0, 2, 2, 5], o),
    ([r, K, y0]) => total([9, 0, 2, 2, 5].map((t) => K / (1 + (K / y0 - 1) * exp(-r * t)))),
  ],
  "an oscillator with named states": [
    [2, 0.5],
    (m, [w, v0], o) =>
      m.ode((_, { x, v }) => ({ v: x.mul(w.square()).neg(), x: v }), { x: 1, v: v0 }, 3, o).x,
    ([w, v0]) => cos(3 * w) + (v0 / w) * sin(3 * w),
  ],
  "a state at equilibrium, whose sensitivities are not": [
    [3, 3, 1],
    (m, [a, b, y0], o) => m.ode((_, y) => a.sub(b.mul(y)), y0, [0.2, 1, 30], o),
    ([a, b, y0]) => total([0.2, 1, 30].map((t) => a / b + (y0 - a / b) * exp(-b * t))),
  ],
  "a slope that uses the time, from a negative start": [
    [1.5, -2],
    (m, [w, start], o) => m.ode((t) => t.mul(w).cos(), 0, [-1, 6], { ...o, start }),
    ([w, start]) => (sin(-w) + sin(6 * w) - 2 * sin(start * w)) / w,
  ],
  "a smooth pulse long after a start at rest": [
    [60, 0.5],
    (m, [at, sd], o) => m.ode((t) => t.sub(at).div(sd).square().mul(-0.5).exp(), 0, 100, o),
    ([, sd]) => sd * sqrt(2 * PI),
  ],
  "an infinite Jacobian at a state that stays 0": [
    [0.5, 2],
    (m, [n, k], o) => m.ode((_, [x, y]) => [x.neg(), x.pow(n).sub(y.mul(k))], [0, 1], 1, o),
    ([, k]) => exp(-k),
  ],
  "a brief infusion, by when it starts and ends": [
    [0.1, 40, 40.01],
    (m, [k, from, to], o) => m.ode((t, y) => t.gt(from).mul(t.lt(to)).select(100, 0).sub(y.mul(k)), 0, 50, o),
    ([k, from, to]) => (100 / k) * (exp(-k * (50 - to)) - exp(-k * (50 - from))),
  ],
  "a root of the time and a switch, by the times": [
    [0.5, 3, 2],
    (m, [early, late, at], o) => m.ode((t) => t.lt(at).select(t.sqrt(), 5), 0, [late, early], o),
    ([early, late, at]) => (early ** 1.5 + at ** 1.5) / 1.5 + 5 * (late - at),
  ],
  "a window written with abs": [
    [70, 0.01],
    (m, [at, half], o) => m.ode((t) => t.sub(at).abs().lt(half).select(t, 0), 0, 100, o),
    ([at, half]) => 2 * at * half,
  ],
  "a dose every period, written with floor": [
    [24, 0.1],
    (m, [period, length], o) =>
      m.ode((t) => t.sub(t.div(period).floor().mul(period)).lt(length).mul(t), 0, 250, o),
    ([period, length]) => 55 * period * length + 5.5 * length ** 2,
  ],
  "a hundred narrow pulses from a sine": [
    [0.4, 0.99],
    (m, [k, level], o) => m.ode((t) => t.sin().gt(level).select(k, 0), 0, 200 * PI, o),
    ([k, level]) => 100 * k * (PI - 2 * asin(level)),
  ],
  "a switch on the state": [
    [0.4, 1, 3],
    (m, [k, level, y0], o) => m.ode((_, y) => y.gt(level).select(-1, y.mul(k).neg()), y0, 5, o),
    ([k, level, y0]) => level * exp(-k * (5 - y0 + level)),
  ],
  "a tank that runs dry, past which one branch is NaN": [
    [0.4, 1],
    (m, [k, y0], o) => m.ode((_, y) => y.gt(0).select(y.sqrt().mul(k).neg(), 0), y0, [1, 10], o),
    ([k, y0]) => (sqrt(y0) - k / 2) ** 2,
  ],
  "a solve that starts where another ends": [
    [0.3, 5],
    (m, [k, dose], o) => {
      let y = m.constant(0);
      for (const start of [0, 2, 4])
        y = m.ode((_, x) => x.mul(k).neg(), y.add(dose), start + 2, { ...o, start });
      return y;
    },
    ([k, dose]) => dose * (exp(-2 * k) + exp(-4 * k) + exp(-6 * k)),
  ],
  "a scan and another solve inside the slope": [
    [0.3],
    (m, [k], o) => {
      const tripled = (y) => m.scan(0, 3, (sum) => sum.add(y)).at(-1);
      return m.ode((_, y) => m.ode((_, z) => z.mul(k).neg(), tripled(y), 1, o).neg(), 1, 0.5, o);
    },
    ([k]) => exp(-1.5 * exp(-k)),
  ],
};

describe.each(METHODS)("the %s method", (method) => {
  test.each(Object.keys(CLOSED_FORMS))("solves %s", (name) => {
    const [x, solve, formula] = CLOSED_FORMS[name];
    expectFormula(
      modelOf(x.length, (p, m) => solve(m, p, { method })),
      x,
      formula,
    );
  });
});

const SLOPES = {
  predation: ([a, b, c, d, ...initial]) => [
    (_, [u, v]) => [a.sub(b.mul(v)).mul(u), d.mul(u).sub(c).mul(v)],
    initial,
  ],
  robertson: ([a, b, c]) => [
    (_, [x, y, z]) => {
      const [slow, fast, back] = [a.mul(x), b.mul(y.square()), c.mul(y).mul(z)];
      return [back.sub(slow), slow.sub(fast).sub(back), fast];
    },
    [1, 0, 0],
  ],
  vanDerPol: ([mu]) => [(_, [x, v]) => [v, mu.mul(x.square().neg().add(1)).mul(v).sub(x)], [2, 0]],
};

// The last number is how many times the tolerance the errors may build up to, in the logs of the values.
test.each([
  ["predation", "auto", 1e-6, 20],
  ["predation", "auto", 1e-11, 20],
  ["predation", "implicit", 1e-6, 20],
  ["robertson", "auto", 1e-6, 20],
  ["robertson", "auto", 1e-9, 20],
  ["robertson", "implicit", 1e-4, 20],
  // Its sensitivities grow a thousandfold in each jump, and then cancel.
  ["vanDerPol", "auto", 1e-9, 1e4],
])(
  "%s, by the %s method at a tolerance of %s, has the reference's values and derivatives",
  (name, method, tolerance, growth) => {
    const { parameters, times, values, slopes } = references[name];
    const options = {
      method,
      relativeTolerance: tolerance,
      absoluteTolerance: 1e-8 * tolerance,
      maxSteps: 20_000,
    };
    const target = model((m) => {
      const p = m.param("x", m.flat(), { size: parameters.length }).exp();
      const y = m.ode(...SLOPES[name](p), times, options).reshape(values.length);
      m.addLogDensity(m.track("y", y).mul(m.param("weights", m.flat(), { size: values.length })));
    });
    for (const [k, value] of values.entries()) {
      const point = [...parameters.map(log), ...values.map((_, i) => (i === k ? 1 / value : 0))];
      expectClose(target.logDensity(point), 1, growth * tolerance);
      expectClose(target.constrain(point).y[k] / value, 1, growth * tolerance);
      const gradient = target.gradient(point);
      for (const [j, expected] of slopes[k].entries())
        expectClose(gradient[j], expected / value, growth * tolerance);
    }
  },
);

test("a stiff system defeats the explicit method, but takes few steps by default, at any tolerance", () => {
  const solve = (options) =>
    modelOf(2, ([k, w], m) => {
      const pull = (t, y) => t.mul(w).cos().sub(y).mul(k.exp()).sub(t.mul(w).sin().mul(w));
      return m.ode(pull, 1, [3, 10], { maxSteps: 3000, ...options });
    });
  expect(solve({ method: "explicit" }).logDensity([14, 1])).toBe(-Infinity);
  for (const relativeTolerance of [1e-3, 1e-6, 1e-10]) {
    const target = solve({ relativeTolerance, absoluteTolerance: relativeTolerance });
    expectFormula(target, [14, 1], ([, w]) => cos(3 * w) + cos(10 * w), 20 * relativeTolerance + 1e-9);
  }
});

test("the gradient by a time is not spoilt by stiffness", () => {
  const target = modelOf(1, ([end], m) => m.ode((t, y) => t.cos().sub(y).mul(1e9).sub(t.sin()), 1, end));
  for (const end of [0.3, 2, 9]) expectFormula(target, [end], ([t]) => cos(t));
});

test("by default a state that decays away keeps its digits, but rounding error is not followed", () => {
  const decaying = modelOf(1, ([k], m) => m.ode((_, y) => y.mul(k).neg(), 3, 10).log());
  for (const k of [1, 5, 12]) expectFormula(decaying, [k], ([rate]) => log(3) - 10 * rate);
  const cancelling = modelOf(1, ([k], m) =>
    m.ode((_, y) => k.sub(y.exp().mul(k)), 1, 100, { maxSteps: 3000 }),
  );
  expectFormula(cancelling, [2], () => 0, 1e-8);
});

test("diffusion on 60 points, which is stiff and sparse, decays at its eigenvalue's rate", () => {
  const n = 60;
  const mode = Array.from({ length: n }, (_, i) => sin((PI * (i + 1)) / (n + 1)));
  const target = modelOf(1, ([d], m) => {
    const spread = (_, y) =>
      m
        .concat([0, y.slice(0, -1)])
        .add(m.concat([y.slice(1), 0]))
        .sub(y.mul(2))
        .mul(d);
    return m.ode(spread, mode, 400, { maxSteps: 200 });
  });
  expectFormula(target, [2], ([d]) => total(mode) * exp(-800 * d * (1 - cos(PI / (n + 1)))));
});

const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((k) => min + ((max - min) * k) / 1e6);

test("linear systems with rates up to a million apart follow their eigenvectors", () => {
  const n = 3;
  const weights = wave(n);
  // A = H diag(-rates) H, for the reflection H along v.
  const reflect = (v, y) =>
    y.map((value, i) => value - (2 * v[i] * total(v.map((x, j) => x * y[j]))) / total(v.map((x) => x * x)));
  const target = modelOf(3 * n + 1, (x, m) => {
    const [rates, v, initial] = [x.slice(0, n).exp(), x.slice(n, 2 * n), x.slice(2 * n, 3 * n)];
    const H = m.identity(n).sub(v.outer(v).mul(2).div(v.dot(v)));
    const A = H.mul(rates.neg()).matmul(H);
    const options = { relativeTolerance: 1e-8, absoluteTolerance: 1e-8, maxSteps: 5000 };
    return m.ode((_, y) => A.matmul(y), initial, x.at(-1), options).mul(weights);
  });
  const formula = (x) => {
    const v = x.slice(n, 2 * n);
    const decayed = reflect(v, x.slice(2 * n, 3 * n)).map((value, i) => value * exp(-exp(x[i]) * x[3 * n]));
    return total(reflect(v, decayed).map((value, i) => value * weights[i]));
  };
  const three = (min, max) => [0, 1, 2].map(() => between(min, max));
  const points = fc.tuple(...three(-4, 10), ...three(0.2, 2), ...three(-3, 3), between(0.01, 10));
  fc.assert(
    fc.property(points, (x) => expectFormula(target, x, formula, 1e-5)),
    properties(200),
  );
});

test("any two infusions add up, whatever their order, overlap and the stiffness", () => {
  const target = modelOf(5, ([logRate, a, b, c, d], m) => {
    const during = (t, from, length) => t.ge(from).mul(t.lt(from.add(length)));
    return m.ode(
      (t, y) =>
        during(t, a, b)
          .add(during(t, c, d))
          .sub(y)
          .mul(logRate.exp()),
      0,
      [5, 12],
    );
  });
  const formula = ([logRate, a, b, c, d]) => {
    const rise = (since) => (since > 0 ? 1 - exp(-exp(logRate) * since) : 0);
    return total([5, 12].map((t) => rise(t - a) - rise(t - a - b) + rise(t - c) - rise(t - c - d)));
  };
  const points = fc.tuple(
    between(-3, 9),
    between(0.1, 9),
    between(0.01, 3),
    between(0.1, 9),
    between(0.01, 3),
  );
  fc.assert(
    fc.property(points, (x) => {
      // Where two changes or a change and an output coincide, the solution has a kink.
      const moments = [5, 12, x[1], x[1] + x[2], x[3], x[3] + x[4]];
      fc.pre(moments.every((t, i) => moments.slice(0, i).every((other) => abs(t - other) > 0.005)));
      expectFormula(target, x, formula, 5e-5);
    }),
    properties(200),
  );
});

test("no pulse of a periodic switch is missed", () => {
  const target = modelOf(3, ([w, level, end], m) => m.ode((t) => t.mul(w).cos().lt(level.neg()), 0, end));
  fc.assert(
    fc.property(between(0.1, 30), between(0, 0.9999), between(1, 40), (w, level, periods) => {
      const expected = (floor(periods) * (PI - 2 * asin(level))) / w;
      expectClose(target.logDensity([w, level, (2 * PI * floor(periods)) / w]), expected, 1e-9);
    }),
    properties(300),
  );
});
