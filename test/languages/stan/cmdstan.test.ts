// Runs every program in fixtures/ against the numbers that `npm run stan:record` took from CmdStan.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { densityError, gradientError, relativeError } from "../../../scripts/cmdstan/differences.js";
import { findCases } from "../../../scripts/cmdstan/folder.js";
import { loaderOf } from "../../../scripts/cmdstan/load.js";
import { type Recording, savedRecording } from "../../../scripts/cmdstan/recording.js";

/** The solvers agree only to their tolerances, which the programs set to 1e-10. */
const toleranceFor = (source: string) => (/\b(integrate_)?ode_\w+\(/.test(source) ? 1e-6 : 1e-8);

describe.each(findCases("test/languages/stan/fixtures"))("$name", (stanCase) => {
  const recording = savedRecording(stanCase) as Recording;
  const source = readFileSync(stanCase.programFile, "utf8");
  const tolerance = toleranceFor(source);
  let loading: ReturnType<ReturnType<typeof loaderOf>> | undefined;
  const load = () => {
    loading ??= loaderOf(stanCase)();
    return loading;
  };

  test("has CmdStan's gradient, and its density up to a constant", async () => {
    const model = await load();
    expect(gradientError(model, recording)).toBeLessThan(tolerance);
    expect(densityError(model, recording)).toBeLessThan(tolerance);
  });

  test("reports CmdStan's columns, in its order", async () => {
    const { names, space, dimension } = await load();
    expect(names.map((name) => name.replace(/[[,]/g, ".").replaceAll("]", ""))).toEqual(recording.names);
    for (const { unconstrained, values } of recording.points) {
      const ours = new Float64Array(names.length);
      space.constrain(Float64Array.from(unconstrained), dimension, ours, ours.length, 1);
      const wrong = values.flatMap((value, i) =>
        relativeError(ours[i], value, Math.max(1, Math.abs(value))) < tolerance
          ? []
          : `${names[i]} is ${ours[i]}, not ${value}`,
      );
      expect(wrong).toEqual([]);
    }
  });

  test("finds the same values again from the point that they give", async () => {
    const model = await load();
    const values = model.constrain(recording.points[1].unconstrained);
    const flat = (value: unknown): number[] =>
      typeof value === "number" ? [value] : Object.values(value as object).flatMap(flat);
    const [before, after] = [values, model.constrain(model.unconstrain(values))].map(flat);
    const errors = before.map((value, i) => relativeError(after[i], value, Math.max(1, Math.abs(value))));
    expect(Math.max(...errors)).toBeLessThan(tolerance);
  });
});
