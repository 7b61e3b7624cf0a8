// NIST's nonlinear regression sets, read from their files, as targets for `optimize`.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Expression, type Model, type ModelBuilder, model } from "fermiac";
import { Formula } from "./formula.js";

export interface NistSet {
  readonly name: string;
  readonly formula: Formula;
  /** b1, b2 and so on. */
  readonly parameters: string[];
  /** The first start is far from the solution, and the second is near it. */
  readonly starts: number[][];
  readonly certified: number[];
  readonly deviations: number[];
  readonly residualDeviation: number;
  readonly y: number[];
  readonly x1: number[];
  /** Zeros, where there is one predictor. */
  readonly x2: number[];
}

function readSet(folder: string, file: string): NistSet {
  const text = readFileSync(join(folder, file), "utf8").replaceAll("\r", "");
  const numbers = (line: string): number[] => line.trim().split(/\s+/).map(Number);
  const [, response, formula] = /^\s*(y|log\[y\])\s*=([\s\S]*?)\+\s*e\s*$/m.exec(text) as string[];
  const table = [...text.matchAll(/^\s*b\d+\s*=(.*)$/gm)].map(([, line]) => numbers(line));
  const rows = text.slice(text.lastIndexOf("Data:")).trim().split("\n").slice(1).map(numbers);
  const column = (of: number[][], k: number): number[] => of.map((row) => row[k] ?? 0);
  return {
    name: file.replace(".dat", ""),
    formula: new Formula(formula),
    parameters: table.map((_, k) => `b${k + 1}`),
    starts: [column(table, 0), column(table, 1)],
    certified: column(table, 2),
    deviations: column(table, 3),
    residualDeviation: Number(/Residual Standard Deviation:(.*)/.exec(text)?.[1]),
    y: response === "y" ? column(rows, 0) : column(rows, 0).map(Math.log),
    x1: column(rows, 1),
    x2: column(rows, 2),
  };
}

export function readSets(folder: string): NistSet[] {
  const files = readdirSync(folder).filter((file) => file.endsWith(".dat"));
  return files.sort().map((file) => readSet(folder, file));
}

/** The significant digits to which the worst of `found` agrees with `expected`, from 0 to 11. */
export function digits(found: ArrayLike<number>, expected: readonly number[]): number {
  const worst = Math.max(...expected.map((value, k) => Math.abs(found[k] / value - 1)));
  return Math.max(0, Math.min(11, -Math.log10(worst))) || 0;
}

/** A fit is right if every parameter has this many digits. */
export const RIGHT_DIGITS = 4;

/** As `digits`, ignoring order and sign, since terms of one form can swap and a width that is squared has no sign. */
export function parameterDigits({ certified }: NistSet, found: ArrayLike<number>): number {
  const sorted = (values: ArrayLike<number>): number[] => Array.from(values, Math.abs).sort((a, b) => a - b);
  return digits(sorted(found), sorted(certified));
}

/** Statements that compute these results of the formula. */
export function statements(
  { formula }: NistSet,
  language: "javascript" | "model",
  results?: string[],
): string {
  const { fixed, varying } = formula.code(language, results);
  return [...fixed, ...varying].join("\n");
}

/** For some parameters, the curve at each row of the data. */
export function curveOf(set: NistSet): (b: ArrayLike<number>) => (row: number) => number {
  const row = `const x1 = xs1[i], x2 = xs2[i]; ${statements(set, "javascript")} return ${set.formula.value};`;
  return new Function("xs1", "xs2", `return ([${set.parameters}]) => (i) => { ${row} };`)(set.x1, set.x2);
}

/** Makes models with flat priors and normal errors. Their `sigma` is a parameter unless it is given. */
export function modelMaker(set: NistSet): (y?: number[], sigma?: number) => Model {
  const { parameters, formula, x1, x2 } = set;
  const body = `${statements(set, "model")} return ${formula.value};`;
  const curve = new Function("m", "x1", "x2", ...parameters, body) as (
    m: ModelBuilder,
    ...values: unknown[]
  ) => Expression;
  return (y = set.y, sigma = undefined) =>
    model((m) => {
      const mean = curve(m, x1, x2, ...parameters.map((name) => m.param(name, m.flat())));
      m.observe("y", m.normal(mean, sigma ?? m.param("sigma", m.flat(), { lower: 0 })), y);
    });
}

/** A start as a model takes it. */
export function named({ parameters }: NistSet, values: readonly number[]): Record<string, number> {
  return Object.fromEntries(parameters.map((name, k) => [name, values[k]]));
}

/** The log likelihood with sigma at its best, as a function of the free variables xs1, xs2 and ys. */
export function callbackOf(set: NistSet): (b: Float64Array) => number {
  const source = `return (b) => {
    const ${set.parameters.map((name, k) => `${name} = b[${k}]`)};
    let squares = 0;
    for (let i = 0; i < ys.length; i++) {
      const x1 = xs1[i], x2 = xs2[i];
      ${statements(set, "javascript")}
      const residual = ys[i] - ${set.formula.value};
      squares += residual * residual;
    }
    return -0.5 * ys.length * Math.log(squares);
  };`;
  return new Function("xs1", "xs2", "ys", source)(set.x1, set.x2, set.y);
}
