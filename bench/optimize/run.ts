// npm run bench:optimize: NIST's nonlinear regression sets from both starts, beside ml-levenberg-marquardt and SciPy.
// FERMIAC_REFERENCE_DATA names a folder whose nist/ holds NIST's .dat files, and PYTHON an interpreter with SciPy.
import { resolve } from "node:path";
import { optimize } from "fermiac";
import { geometricMean, median } from "../support/measure.js";
import {
  callbackOf,
  modelMaker,
  type NistSet,
  named,
  parameterDigits,
  RIGHT_DIGITS,
  readSets,
} from "./nist.js";
import { type Fit, fitByMl, fitBySciPy, timed } from "./peers.js";

const sets = readSets(resolve(process.env.FERMIAC_REFERENCE_DATA ?? "../shared/data", "nist"));
const cases = sets.flatMap((set) =>
  set.starts.map((start, k) => ({ set, start, name: `${set.name} ${k + 1}` })),
);
const makers = new Map(sets.map((set) => [set, modelMaker(set)]));
const isRight = (set: NistSet, { values }: Fit): boolean => parameterDigits(set, values) >= RIGHT_DIGITS;

type Target = ReturnType<ReturnType<typeof modelMaker>>;

function fitModel(set: NistSet, target: Target, start: number[], starts?: number): number[] {
  const { values } = optimize({ target, initial: named(set, start), starts, seed: 1 });
  return set.parameters.map((name) => values[name]);
}

// A model is compiled by its first fit, and WebAssembly modules are cached, so this can be timed only once.
const compiled = new Map(
  sets.map((set) => {
    const began = performance.now();
    const target = makers.get(set)?.() as Target;
    optimize({ target, initial: named(set, set.certified), starts: 1, maxIterations: 1, curvature: false });
    return [set, { target, ms: performance.now() - began }];
  }),
);
const modelOf = (set: NistSet): { target: Target; ms: number } =>
  compiled.get(set) as { target: Target; ms: number };
const byModel = (starts?: number): Fit[] =>
  cases.map(({ set, start }) => timed(() => fitModel(set, modelOf(set).target, start, starts)));

// One round first, so that the JavaScript of every row is warm.
byModel();
const model = byModel();
const scipy = fitBySciPy(sets);
const fastestRight = (fits: Fit[], i: number): Fit =>
  fits.filter((fit) => isRight(cases[i].set, fit)).sort((a, b) => a.ms - b.ms)[0] ?? fits[0];
const columns: Record<string, Fit[]> = {
  Model: model,
  "Model, one start": byModel(1),
  "Model, with compiling": model.map((fit, i) => ({ ...fit, ms: fit.ms + modelOf(cases[i].set).ms })),
  Function: cases.map(({ set, start }) => {
    const target = callbackOf(set);
    return timed(() => optimize({ target, initial: start, seed: 1 }).point);
  }),
  "ml-levenberg-marquardt": cases.map(({ set, start }) => fitByMl(set, start)),
  curve_fit: scipy.fits.map(([usual]) => usual),
  "curve_fit, best setting": scipy.fits.map(fastestRight),
};

function printTable(header: string[], rows: string[][]): void {
  const rule = header.map((_, i) => (i === 0 ? "---" : "--:"));
  console.log(`${[header, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n")}\n`);
}

console.log(
  `Node ${process.version}, SciPy ${scipy.version}. Each cell has milliseconds, then the correct digits.\n`,
);
printTable(
  ["Set and start", ...Object.keys(columns)],
  cases.map(({ set, name }, i) => [
    name,
    ...Object.values(columns).map(
      (fits) => `${fits[i].ms.toFixed(2)} (${parameterDigits(set, fits[i].values).toFixed(0)})`,
    ),
  ]),
);
printTable(
  [
    "",
    `Right, of ${cases.length}`,
    "Median digits",
    "Typical time, ms",
    "Time against Model",
    "Faster than Model",
  ],
  Object.entries(columns).map(([name, fits]) => {
    const right = cases.flatMap(({ set }, i) => (isRight(set, fits[i]) ? [i] : []));
    const ratios = right.map((i) => fits[i].ms / model[i].ms);
    return [
      name,
      `${right.length}`,
      median(cases.map(({ set }, i) => parameterDigits(set, fits[i].values))).toFixed(1),
      geometricMean(right.map((i) => fits[i].ms)).toFixed(2),
      `${geometricMean(ratios).toFixed(2)}×`,
      `${ratios.filter((ratio) => ratio < 1).length}`,
    ];
  }),
);
const compileTimes = [...compiled.values()].map(({ ms }) => ms);
console.log(
  `Building and compiling a model: median ${median(compileTimes).toFixed(1)} ms, and ${compileTimes[0].toFixed(0)} ms for the process's first.`,
);
