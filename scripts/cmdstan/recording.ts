// What CmdStan computes for a program at several points, kept in a file beside the program.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { dataArguments, executableOf, run, withScratch } from "./cmdstan.js";
import type { StanCase } from "./folder.js";

export interface RecordedPoint {
  readonly unconstrained: number[];
  /** With the Jacobian, and without the constants that `~` drops. */
  readonly logDensity: number;
  readonly gradient: number[];
  /** One for each of the recording's `names`. */
  readonly values: number[];
}

export interface Recording {
  readonly version: 1;
  readonly cmdstan: string;
  /** CmdStan's columns: parameters, transformed parameters and generated quantities. */
  readonly names: string[];
  readonly points: RecordedPoint[];
}

/** A point is drawn uniformly within each of these distances of the origin. The last is Stan's default for a start. */
const RADII = [0.3, 1, 1, 2];
const ALL_DIGITS = "sig_figs=17";
/** `lp__` and the sampler's six other columns. */
const SAMPLER_COLUMNS = 7;

const numberOf = (cell: string): number => Number(cell.replace("inf", "Infinity"));

interface Table {
  readonly header: string[];
  readonly rows: number[][];
}

function readTable(file: string): Table {
  const lines = readFileSync(file, "utf8").split("\n");
  const [header, ...rows] = lines
    .filter((line) => line && !line.startsWith("#"))
    .map((line) => line.split(","));
  return { header, rows: rows.map((row) => row.map(numberOf)) };
}

const ONE_TINY_STEP =
  "sample num_warmup=0 num_samples=1 adapt engaged=0 algorithm=hmc engine=nuts max_depth=1 stepsize=1e-12";

/** Takes a step of the sampler, since that finds a valid point and writes it on both scales. */
function drawPoint(
  cmdstan: (args: string[], output: string[]) => Table,
  k: number,
  folder: string,
): { names: string[]; point: RecordedPoint } {
  const [diagnostics, input] = [join(folder, "diagnostics.csv"), join(folder, "point.json")];
  const step = (radius: number): Table =>
    cmdstan(
      [...ONE_TINY_STEP.split(" "), `id=${k + 1}`, `init=${radius}`],
      [`diagnostic_file=${diagnostics}`],
    );
  let draw: Table;
  try {
    draw = step(RADII[k]);
  } catch {
    // Some programs reject every point near the origin.
    draw = step(Math.max(...RADII));
  }
  // The diagnostics hold the position, the momentum and the gradient.
  const state = readTable(diagnostics).rows[0].slice(SAMPLER_COLUMNS);
  const unconstrained = state.slice(0, state.length / 3);
  writeFileSync(input, JSON.stringify({ params_r: unconstrained }));
  const [logDensity, ...gradient] = cmdstan(["log_prob", `unconstrained_params=${input}`], []).rows[0];
  const values = draw.rows[0].slice(SAMPLER_COLUMNS);
  return {
    names: draw.header.slice(SAMPLER_COLUMNS),
    point: { unconstrained, logDensity, gradient, values },
  };
}

function versionOf(executable: string): string {
  const info = run(executable, ["info"]);
  return ["major", "minor", "patch"]
    .map((part) => info.match(`stan_version_${part} = (\\d+)`)?.[1])
    .join(".");
}

/** Asks CmdStan. */
export function record(stanCase: StanCase, build: string): Recording {
  const executable = executableOf(stanCase, build);
  const parts = withScratch((folder) => {
    const file = join(folder, "output.csv");
    const cmdstan = (args: string[], output: string[]): Table => {
      const common = [...dataArguments(stanCase), "random", "seed=1", "output", `file=${file}`, ALL_DIGITS];
      run(executable, [...args, ...common, ...output]);
      return readTable(file);
    };
    return RADII.map((_, k) => drawPoint(cmdstan, k, folder));
  });
  const points = parts.map(({ point }) => point);
  return { version: 1, cmdstan: versionOf(executable), names: parts[0].names, points };
}

const fileOf = ({ programFile }: StanCase): string => programFile.replace(/\.stan$/, ".cmdstan.json");

// JSON has no NaN or infinity, so those are written as text.
const NOT_FINITE = /^(NaN|-?Infinity)$/;

export function saveRecording(stanCase: StanCase, recording: Recording): void {
  const asText = (_: string, value: unknown): unknown =>
    typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
  writeFileSync(fileOf(stanCase), `${JSON.stringify(recording, asText)}\n`);
}

/** The recording beside a program, if there is one. */
export function savedRecording(stanCase: StanCase): Recording | undefined {
  if (!existsSync(fileOf(stanCase))) return undefined;
  const asNumber = (_: string, value: unknown): unknown =>
    typeof value === "string" && NOT_FINITE.test(value) ? Number(value) : value;
  return JSON.parse(readFileSync(fileOf(stanCase), "utf8"), asNumber);
}
