// Builds and runs programs with the CmdStan that the variable CMDSTAN points to.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { programName, readProgram, type StanCase } from "./folder.js";

/** Where executables are kept between runs, unless `--build` says otherwise. */
export const DEFAULT_BUILD = join(tmpdir(), "fermiac-cmdstan");

/** Runs a command and returns what it printed. If it fails, the error holds the end of that. */
export function run(command: string, args: readonly string[]): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (error) throw error;
  if (status !== 0) throw new Error(`${command} failed:\n${`${stdout}${stderr}`.slice(-1500)}`);
  return stdout;
}

/** Runs CmdStan's makefile with its quickest settings: no range checks, and `-O3`, its default. */
export function make(target: string, settings: readonly string[]): void {
  const home = process.env.CMDSTAN;
  if (!home)
    throw new Error("Set CMDSTAN to CmdStan's folder. The package `cmdstan` of conda-forge does that.");
  const quickest = ["STAN_NO_RANGE_CHECKS=true", "PRECOMPILED_HEADERS=true", "KEEP_OBJECT=true"];
  run("make", ["-C", home, ...quickest, ...settings, target]);
}

/** The path of a program's executable, which is built unless `build` has one of the same name and text. */
export function executableOf(stanCase: StanCase, build: string): string {
  const executable = resolve(build, programName(stanCase));
  const [copy, source] = [`${executable}.stan`, readProgram(stanCase)];
  if (existsSync(executable) && existsSync(copy) && readFileSync(copy, "utf8") === source) return executable;
  mkdirSync(build, { recursive: true });
  rmSync(executable, { force: true });
  writeFileSync(copy, source);
  make(executable, [`STANCFLAGS=--O1 --include-paths=${dirname(stanCase.programFile)}`]);
  return executable;
}

export const dataArguments = ({ dataFile }: StanCase): string[] =>
  dataFile ? ["data", `file=${dataFile}`] : [];

/** Lends `use` an empty folder. */
export function withScratch<Result>(use: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), "fermiac-cmdstan-"));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
