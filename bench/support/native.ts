// Times a kernel of the C baseline, where a C compiler is installed.
import { execFileSync, spawnSync } from "node:child_process";

const PROGRAM = "build/baseline";

/** Builds the baseline and names its compiler, if there is one. */
export function compileNative(): string | undefined {
  const { status, stdout } = spawnSync("cc", ["--version"], { encoding: "utf8" });
  if (status !== 0) return undefined;
  execFileSync("cc", ["-O3", "-march=native", "bench/native/baseline.c", "-o", PROGRAM, "-lm"]);
  return stdout.split("\n")[0];
}

/** The milliseconds for one unit, in each call of a round. */
export function timeNative(kernel: string, units: number): number[] {
  const times: number[] = JSON.parse(execFileSync(PROGRAM, [kernel, `${units}`], { encoding: "utf8" }));
  return times.map((time) => time / units);
}
