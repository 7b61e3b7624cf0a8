// Intrinsics and reports, as vector and as scalar code, against the same sums in JavaScript and their differences.
import { Rng } from "fermiac";
import { describe, expect, test } from "vitest";
import { seed } from "../../support/seeds.js";
import { at, densityOf, op, programOf } from "./write.js";

const rng = new Rng(seed(1));
const normals = (length: number) => Array.from({ length }, () => rng.normal());
const range = (length: number) => Array.from({ length }, (_, i) => i);
const sumOver = (length: number, term) => range(length).reduce((total, i) => total + term(i), 0);

function squares(w, total, array, length) {
  w.loop(length, (i) => w.set(total, op("add", total, op("square", at(array, i)))));
  return total;
}

/** The sum of y' inv(a I + b 11') y over rows, with a = exp(x0 + shift) and b = exp(x1), by Sherman and Morrison. */
function quadraticForms(size: number, rows: number, spread: number) {
  const [y, shifts] = [normals(size * rows), normals(rows).map((value) => spread * value)];
  const program = programOf((x, w) => {
    const [total, ys, identity] = [
      w.number(0),
      w.data(y),
      w.data(range(size ** 2).map((i) => +(i % (size + 1) === 0))),
    ];
    const covariance = (shift) => {
      const [a, b] = [op("add", at(x, 0), shift), at(x, 1)].map((log) => w.number(op("exp", log)));
      return w.array(size ** 2, (i) => op("add", op("mul", a, at(identity, i)), b));
    };
    const shared = spread === 0 && covariance(0);
    w.loop(rows, (row) => {
      const lower = w.apply("cholesky", [shared || covariance(at(w.data(shifts), row))], [size]);
      const side = w.array(size, (i) => at(ys, op("add", op("mul", row, size), i)));
      squares(w, total, w.apply("solveTriangular", [lower, side], [size, 1, 0]), size);
    });
    return total;
  });
  const expected = (x) =>
    sumOver(rows, (row) => {
      const [a, b] = [Math.exp(x[0] + shifts[row]), Math.exp(x[1])];
      const sum = sumOver(size, (i) => y[row * size + i]);
      return (sumOver(size, (i) => y[row * size + i] ** 2) - (b * sum ** 2) / (a + size * b)) / a;
    });
  return { dimension: 2, program, expected };
}

function product(rows: number, columns: number) {
  const X = normals(rows * columns);
  const program = programOf((x, w) => {
    // The transposes are of data, and so are computed at once.
    const matrix = w.apply(
      "transpose",
      [w.apply("transpose", [w.data(X)], [rows, columns])],
      [columns, rows],
    );
    const total = squares(w, w.number(0), w.apply("matmul", [matrix, x], [rows, columns, 1]), rows);
    return squares(w, total, w.apply("matmul", [w.data(X), x], [rows, columns, 1]), 3);
  });
  const square = (x) => (i) => sumOver(columns, (k) => X[i * columns + k] * x[k]) ** 2;
  return { dimension: columns, program, expected: (x) => sumOver(rows, square(x)) + sumOver(3, square(x)) };
}

/** Each pass changes the array that the pass before gave to the intrinsic. */
function iteration(size: number, steps: number) {
  const A = normals(size ** 2).map((value) => value / (2 * Math.sqrt(size)));
  const program = programOf((x, w) => {
    const state = w.array(size, (i) => at(x, i));
    w.loop(steps, () => {
      const next = w.apply("matmul", [w.data(A), state], [size, size, 1]);
      w.loop(size, (i) => w.store(state, i, op("add", op("sin", at(next, i)), at(x, i))));
    });
    return squares(w, w.number(0), state, size);
  });
  const step = (x) => (state) =>
    x.map((own, i) => own + Math.sin(sumOver(size, (k) => A[i * size + k] * state[k])));
  const expected = (x) =>
    range(steps)
      .reduce(step(x), x)
      .reduce((total, value) => total + value ** 2, 0);
  return { dimension: size, program, expected };
}

function narrowProduct(rows: number, inner: number, columns: number, filled = 1) {
  const X = normals(rows * inner).map((value) => (filled === 1 || rng.uniform() < filled ? value : 0));
  const program = programOf((x, w) => {
    const result = w.apply("matmul", [w.data(X), x], [rows, inner, columns]);
    return squares(w, w.number(0), result, rows * columns - 4);
  });
  const entry = (x, i) =>
    sumOver(inner, (k) => X[Math.floor(i / columns) * inner + k] * x[k * columns + (i % columns)]);
  return {
    dimension: inner * columns,
    program,
    expected: (x) => sumOver(rows * columns - 4, (i) => entry(x, i) ** 2),
  };
}

const CASES = {
  "a product with few columns": narrowProduct(40, 5, 3),
  "a product of sparse data and few columns": narrowProduct(16, 16, 9, 0.15),
  "a product of sparse data and more columns": narrowProduct(17, 4, 13, 0.15),
  "a product with long data": product(300, 7),
  "one factor and one solve": quadraticForms(9, 1, 0),
  "a few of each": quadraticForms(5, 4, 1),
  "many small ones": quadraticForms(3, 60, 1),
  "many large ones": quadraticForms(26, 20, 1),
  "one factor for many large solves": quadraticForms(26, 20, 0),
  "a short iteration": iteration(20, 5),
  "a long iteration of a small state": iteration(3, 50),
  "a long iteration of a large state": { ...iteration(20, 30), scalar: true },
};

describe.each(["vector", "scalar"] as const)("as %s code", (mode) => {
  test.each(Object.entries(CASES))("%s", (_, { dimension, program, expected, ...rest }) => {
    const density = densityOf(program, dimension, mode);
    expect(!!density.scalarBecause).toBe(mode === "vector" && "scalar" in rest);
    for (const point of [normals(dimension), normals(dimension)]) {
      const value = expected(point);
      expect(density.logDensity(point) / value).toBeCloseTo(1, 11);
      for (const [axis, slope] of density.gradient(point).entries()) {
        const [below, above] = [-1e-5, 1e-5].map((step) =>
          expected(point.map((x, i) => x + (i === axis ? step : 0))),
        );
        expect(Math.abs((above - below) / 2e-5 - slope)).toBeLessThan(1e-6 * (1 + value));
      }
    }
  });

  const reporting = (effect: string) =>
    programOf((x, w) => {
      const total = w.number(0);
      const root = (value) => {
        w.reportIf(op("lt", value, 0), effect, "value ", value, " of ", w.data([1, 2.5]));
        return op("sqrt", op("abs", value));
      };
      w.loop(100, (i) => w.set(total, op("add", total, w.call(root, op("sub", at(x, 0), i)))));
      return total;
    });
  const roots = (x: number) => sumOver(100, (i) => Math.sqrt(Math.abs(x - i)));

  test("a rejection in a call gives -Infinity, or its message", () => {
    const density = densityOf(reporting("reject"), 1, mode);
    expect(density.scalarBecause).toBeUndefined();
    expect(density.logDensity([50.5])).toBe(-Infinity);
    expect(density.logDensity([200])).toBeCloseTo(roots(200), 9);
    for (const throwing of [
      densityOf(reporting("reject"), 1, mode, { throwRejections: true }),
      densityOf(reporting("error"), 1, mode),
    ]) {
      expect(() => throwing.logDensity([50.5])).toThrow("At the test: value -0.5 of [1, 2.5]");
      expect(throwing.logDensity([200])).toBeCloseTo(roots(200), 9);
    }
  });

  test("printing goes to the callback, if there is one", () => {
    const lines = [];
    const density = densityOf(reporting("print"), 1, mode, { print: (line) => lines.push(line) });
    expect(density.logDensity([97.5])).toBeCloseTo(roots(97.5), 9);
    expect(lines).toEqual(["value -0.5 of [1, 2.5]", "value -1.5 of [1, 2.5]"]);
    expect(densityOf(reporting("print"), 1, mode).logDensity([97.5])).toBeCloseTo(roots(97.5), 9);
  });
});
