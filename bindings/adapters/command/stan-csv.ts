// The lines of CmdStan's output files. Other tools read a run's settings from the comments, so those keep its layout.
import type { HamiltonianChains } from "../../methods/mcmc/hamiltonian/report.js";
import { STAN_COLUMNS } from "../../results/csv-names.js";
import { cell } from "../../results/csv-writer.js";
import type { Draws } from "../../results/draws.js";
import type { LoadedProgram } from "./program.js";

declare const RELEASE: string;

/** The release of CmdStan whose layout this is. */
const LAYOUT = { stan_version_major: 2, stan_version_minor: 39, stan_version_patch: 0 };

/** A key with no value opens a group, and `undefined` leaves a key out. */
interface Settings {
  readonly [key: string]: string | number | boolean | undefined | Settings;
}

function* comments(settings: Settings, indent = ""): Generator<string> {
  for (const [key, value] of Object.entries(settings)) {
    if (typeof value === "object") {
      yield `# ${indent}${key}`;
      yield* comments(value, `${indent}  `);
    } else if (value !== undefined) {
      // A path is the user's text, which must not end the comment or start a spreadsheet's cell.
      yield `# ${indent}${key} = ${String(value).replace(/[\p{Cc},;"]/gu, "_")}`;
    }
  }
}

function preamble(
  { name, dataFile, seed }: LoadedProgram,
  method: string,
  settings: Settings,
  id: number,
): string[] {
  return [
    ...comments({ ...LAYOUT, model: `${name.replace(/\W/g, "_")}_model`, method }),
    ...comments({ [method]: settings }, "  "),
    ...comments({ id, data: { file: dataFile ?? "" }, random: { seed }, fermiac_version: RELEASE }),
  ];
}

/** `L[2,1]` is `L.2.1`. */
const headingOf = (name: string): string => name.replace(/[[,]/g, ".").replaceAll("]", "");

export interface SampleSettings {
  readonly thin: number | undefined;
  readonly targetAcceptance: number | undefined;
  readonly maxDepth: number;
}

/** One chain's file. */
export function* sampleLines(
  program: LoadedProgram,
  fit: HamiltonianChains,
  chain: number,
  { thin = fit.details.transitionsPerDraw, targetAcceptance, maxDepth }: SampleSettings,
): Generator<string> {
  const { samples, details, table } = fit;
  const settings = {
    num_samples: samples * thin,
    num_warmup: details.warmup[chain],
    save_warmup: false,
    thin,
    adapt: { engaged: true, delta: targetAcceptance },
    algorithm: "hmc",
    hmc: {
      engine: "nuts",
      nuts: { max_depth: maxDepth },
      metric: details.metric[chain] === "diagonal" ? "diag_e" : "dense_e",
    },
    num_chains: 1,
  };
  yield* preamble(program, "sample", settings, chain + 1);
  yield [...STAN_COLUMNS.map(([column]) => column), ...fit.names.map(headingOf)].join();
  yield "# Adaptation terminated";
  yield `# Step size = ${details.stepSize[chain]}`;
  const statistics = STAN_COLUMNS.map(([, name]) => fit.statistic(name).subarray(chain * samples));
  for (let draw = 0; draw < samples; draw++) {
    const values = table.parts[chain].subarray(draw * table.width, draw * table.width + fit.names.length);
    yield [...statistics.map((column) => column[draw]), ...values].map(cell).join();
  }
}

/** One chain's share of the draws of a program with no parameters, as from CmdStan's `fixed_param`. */
export function* simulatedLines(
  program: LoadedProgram,
  draws: Draws,
  chain: number,
  samples: number,
): Generator<string> {
  const settings = {
    num_samples: samples,
    num_warmup: 0,
    save_warmup: false,
    thin: 1,
    algorithm: "fixed_param",
  };
  yield* preamble(program, "sample", settings, chain + 1);
  yield ["lp__", "accept_stat__", ...draws.names.map(headingOf)].join();
  const columns = draws.names.map((_, index) => draws.get(index));
  for (let draw = chain * samples; draw < (chain + 1) * samples; draw++)
    yield [0, 0, ...columns.map((column) => column[draw])].map(cell).join();
}

/** The file of a mode. */
export function modeLines(
  program: LoadedProgram,
  logDensity: number,
  values: ArrayLike<number>,
  jacobian: boolean,
): string[] {
  return [
    ...preamble(program, "optimize", { algorithm: "lbfgs", jacobian, save_iterations: false }, 1),
    ["lp__", ...program.target.names.map(headingOf)].join(),
    [logDensity, ...Array.from(values)].map(cell).join(),
  ];
}
