// `optimize` on NIST's nonlinear regression sets, against their certified values and standard deviations.
import { optimize } from "fermiac";
import { describe, expect, test } from "vitest";
import {
  callbackOf,
  curveOf,
  digits,
  modelMaker,
  named,
  parameterDigits,
  readSets,
} from "../../bench/optimize/nist.js";
import { codesOf } from "../support/errors.js";
import { referencePath } from "../support/reference-data.js";
import { seed } from "../support/seeds.js";

const sets = readSets(referencePath("nist"));

test("there are sets to check", () => expect(sets.length).toBeGreaterThan(20));

describe.each(sets)("$name", (set) => {
  const { parameters, certified, deviations, residualDeviation, y } = set;
  const make = modelMaker(set);
  const target = make();
  const inOrder = (values) => parameters.map((name) => values[name]);
  const unbiased = Math.sqrt(y.length / (y.length - parameters.length));

  test.each([1, 2])("a model reaches the certified values from start %i alone", (k) => {
    const fit = optimize({ target, initial: named(set, set.starts[k - 1]), starts: 1 });
    expect(fit.warnings).toEqual([]);
    expect(digits(inOrder(fit.values), certified)).toBeGreaterThan(9);
    // Rounding the data to doubles changes each residual by about 1e-16, which is much where they are 1e-13.
    const error = Math.abs(fit.values.sigma * unbiased - residualDeviation);
    expect(error).toBeLessThan(1e-9 * residualDeviation + 1e-15);
    // NIST leaves out the part of the curvature that the residuals multiply. It reaches a quarter in ENSO.
    const errors = inOrder(fit.standardErrors).map((each) => each * unbiased);
    expect(digits(errors, deviations)).toBeGreaterThan(0.5);
  });

  test.each([1, 2])("the default starts around start %i do as well", (k) => {
    const fit = optimize({ target, initial: named(set, set.starts[k - 1]), seed: seed(k) });
    expect(codesOf(fit).filter((code) => code !== "multiple-modes")).toEqual([]);
    expect(parameterDigits(set, inOrder(fit.values))).toBeGreaterThan(9);
  });

  test("with no residuals, the standard errors are the certified ones", () => {
    const curve = curveOf(set)(certified);
    const exact = make(
      y.map((_, row) => curve(row)),
      residualDeviation,
    );
    const fit = optimize({ target: exact, initial: named(set, certified), starts: 1 });
    expect(digits(inOrder(fit.standardErrors), deviations)).toBeGreaterThan(3.5);
  });

  test.each([1, 2])("a function with no gradient is right from start %i, or warns", (k) => {
    const fit = optimize({ target: callbackOf(set), initial: set.starts[k - 1], seed: seed(k) });
    const doubts = codesOf(fit).filter((code) => code !== "multiple-modes");
    expect(parameterDigits(set, fit.point) > 5 || doubts.length > 0).toBe(true);
  });
});
