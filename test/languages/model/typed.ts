// Never run. It must type-check, and each marked line must not.
import { compareModels, type Expression, loo, model, nuts } from "fermiac";

declare const rows: { strain: "wild" | "mutant"; length: number; treated: boolean }[];
// biome-ignore lint/suspicious/noExplicitAny: parsed JSON has this type.
declare const parsed: any;
declare const matrices: [number[][], Float64Array[], ArrayLike<number>[]];

const target = model((m) => {
  const { strain, length, treated } = m.data("rows", rows);
  const V = m.param("V", m.normal(), { levels: strain });
  m.observe(m.normal(V.at(strain).add(treated).add(strain.is("wild")), 1), length);
  // @ts-expect-error: no such level.
  strain.is("wlid");
  // @ts-expect-error: strings are not numbers.
  V.mul(strain);
  // @ts-expect-error: numbers are not levels.
  m.param("W", m.normal(), { levels: length });
  // @ts-expect-error: no such column.
  m.data("other", [{ dose: 1 }]).does;
  m.data("site", ["north", "south"]).codes() satisfies Expression;
  m.data("a", parsed) satisfies Expression;
  m.data("b", matrices[0]) satisfies Expression;
  m.data("c", matrices[1]) satisfies Expression;
  m.data("d", matrices[2]) satisfies Expression;
  m.data("e", []) satisfies Expression;
});

const draws = nuts({ target, initial: { V: { wild: 1, mutant: 2 } } });
target.posteriorPredictive(draws, { data: { rows: [{ strain: "wild", treated: true }] } });
const a = loo({ draws, data: rows, logLikelihood: ({ V }, row) => -((row.length - V[row.strain]) ** 2) });
compareModels({ a, b: loo({ target, draws }) })[0].name satisfies "a" | "b";
