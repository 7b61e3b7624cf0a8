// Times a workload's NumPy statement on one thread, where NumPy is installed.
import { spawnSync } from "node:child_process";
import type { Workload } from "./workload.js";

const SCRIPT = `
import json, sys, timeit, numpy as np
rng = np.random.default_rng(1)
exec(sys.argv[1])
timer = timeit.Timer(sys.argv[2], globals=globals())
once = min(timer.repeat(2, 1))
print(json.dumps([1000 * t for t in timer.repeat(max(3, min(2000, int(0.06 / once))), 1)]))
`;

function python(...args: string[]): { status: number | null; stdout: string; stderr: string } {
  // A pinned core type would keep OpenBLAS from choosing its best kernels.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...env } = process.env;
  return spawnSync("python3", ["-c", ...args], {
    encoding: "utf8",
    env: { ...env, OPENBLAS_NUM_THREADS: "1" },
  });
}

export function numpyVersion(): string | undefined {
  const { status, stdout } = python("import numpy; print(numpy.__version__)");
  return status === 0 ? stdout.trim() : undefined;
}

/** The milliseconds for one unit, in each call of a round. */
export function timeNumpy(
  { setup = "", statement }: NonNullable<Workload["numpy"]>,
  units: number,
): number[] {
  const { status, stdout, stderr } = python(SCRIPT, setup, statement);
  if (status !== 0) throw new Error(`NumPy failed on ${statement}:\n${stderr}`);
  return JSON.parse(stdout).map((time: number) => time / units);
}
