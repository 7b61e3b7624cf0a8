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

function readTable(file: string): { header: string[]; rows: number[][] } {
  const lines = readFileSync(file, "utf8").split("\n");
  const [header, ...rows] = lines
    .filter((line) => line && !line.startsWith("#"))
    .map((line) => line.split(","));
  return { header, rows: rows.map((row) => row.map(numberOf)) };
}

/** Takes one tiny step of the sampler, since that finds a valid point and writes it on both scales. */
function drawPoint(
  executable: string,
  stanCase: StanCase,
  k: number,
  folder: string,
): Omit<Recording, "version" | "cmdstan"> {
  const [draws, diagnostics, input, output] = [
    "draws.csv",
    "diagnostics.csv",
    "point.json",
    "log-prob.csv",
  ].map((file) => join(folder, file));
  const common = [...dataArguments(stanCase), "random", "seed=1"];
  const oneStep =
    "sample num_warmup=0 num_samples=1 adapt engaged=0 algorithm=hmc engine=nuts max_depth=1 stepsize=1e-12";
  const outputs = ["output", `file=${draws}`, `diagnostic_file=${diagnostics}`, ALL_DIGITS];
  run(executable, [...oneStep.split(" "), `id=${k + 1}`, `init=${RADII[k]}`, ...common, ...outputs]);
  const { header, rows } = readTable(draws);
  // The diagnostics hold the position, the momentum and the gradient.
  const state = readTable(diagnostics).rows[0].slice(SAMPLER_COLUMNS);
  const unconstrained = state.slice(0, state.length / 3);
  writeFileSync(input, JSON.stringify({ params_r: unconstrained }));
  run(executable, [
    "log_prob",
    `unconstrained_params=${input}`,
    ...common,
    "output",
    `file=${output}`,
    ALL_DIGITS,
  ]);
  const [logDensity, ...gradient] = readTable(output).rows[0];
  const values = rows[0].slice(SAMPLER_COLUMNS);
  return { names: header.slice(SAMPLER_COLUMNS), points: [{ unconstrained, logDensity, gradient, values }] };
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
  const parts = withScratch((folder) => RADII.map((_, k) => drawPoint(executable, stanCase, k, folder)));
  const points = parts.flatMap((part) => part.points);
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
