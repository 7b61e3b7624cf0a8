// These take 800 MB, so they stay out of the quick suite.
import { test } from "vitest";
import { onBothEngines } from "../support/engines.js";
import { expectRelative } from "../support/statistics.js";

const COUNT = 1e8;
const values = new Float64Array(COUNT);

onBothEngines("reductions of 1e8 values", (F) => {
  test("lose no more than a short sum would", () => {
    // A plain loop is off by 2e-9 here.
    values.fill(0.1);
    expectRelative(F.sum(values), 1e7, 1e-13);
    expectRelative(F.mean(values, values), 0.1, 1e-13);
    expectRelative(F.effectiveSampleSize(values), COUNT, 1e-13);
    values.fill(-0.7, COUNT / 2);
    expectRelative(F.logSumExp(values), Math.log((COUNT / 2) * (Math.exp(0.1) + Math.exp(-0.7))), 1e-14);
    values.fill(1e9 - 1).fill(1e9 + 1, COUNT / 2);
    expectRelative(F.variance(values), COUNT / (COUNT - 1), 1e-13);
  });
});
