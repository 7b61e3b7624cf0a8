// One function serves all the overloads of a built-in, so this calls it with each that Stan has.
import { expect, test } from "vitest";
import { loadBuiltIns } from "../../../scripts/stan-functions.js";

/** Of a function with thousands of overloads, this many are tried, evenly spaced. */
const MOST = 30;

const { BUILT_INS, Container, Tuple, newSlot, writeProgram } = loadBuiltIns();

function typeOf(text: string) {
  const [, brackets, base] = /^(?:data )?(?:array(\[,*\]) )?(\w+)/.exec(text) as RegExpExecArray;
  const rank = (brackets?.length ?? 1) - 1 + (base === "matrix" ? 2 : +base.endsWith("vector"));
  return { base: base === "int" || base === "real" ? "scalar" : base, rank, isInt: base === "int" };
}

function argumentOf({ base, rank, isInt }: ReturnType<typeof typeOf>) {
  if (rank === 0) return isInt ? 2 : newSlot();
  return new Container(base, new Array(rank).fill(2), (...index) => {
    expect(index).toHaveLength(rank);
    expect(index).not.toContain(undefined);
    return newSlot();
  });
}

test("every overload gives a value with as many dimensions as its type", async () => {
  const { dump_stan_math_signatures } = await import("stanc3");
  const byName = new Map<string, string[][]>();
  for (const line of dump_stan_math_signatures().split("\n")) {
    const parts = /^(\w+)\(([^()]*)\) => (.*)$/.exec(line);
    if (!parts || !BUILT_INS[parts[1]] || line.includes("complex")) continue;
    byName
      .set(parts[1], byName.get(parts[1]) ?? [])
      .get(parts[1])
      ?.push(parts);
  }
  expect(byName.size).toBeGreaterThan(400);
  const wrong: string[] = [];
  for (const [name, all] of byName) {
    for (const [line, , given, returned] of all.filter((_, k) => k % Math.ceil(all.length / MOST) === 0)) {
      const types = given ? given.split(/, /).map(typeOf) : [];
      const call = { integers: types.map(({ isInt }) => isInt), addJacobian: () => undefined };
      try {
        writeProgram(() => {
          const value = BUILT_INS[name].apply(call, types.map(argumentOf));
          if (returned.startsWith("tuple")) return expect(value).toBeInstanceOf(Tuple);
          expect(value.dims?.length ?? 0).toBe(typeOf(returned).rank);
          expect(value.dims ? value.at(...value.dims.map(() => newSlot())) : value).toBeDefined();
        });
      } catch (error) {
        wrong.push(`${line}: ${(error as Error).message}`);
      }
    }
  }
  expect(wrong).toEqual([]);
});
