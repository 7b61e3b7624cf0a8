// Times CmdStan's gradient, by linking a program's object file with gradient.cpp.
import { copyFileSync, existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { executableOf, make, run, withScratch } from "../../scripts/cmdstan/cmdstan.js";
import type { StanCase } from "../../scripts/cmdstan/folder.js";

const MAIN = readFileSync(new URL("gradient.cpp", import.meta.url), "utf8");

function timerOf(stanCase: StanCase, build: string): string {
  const executable = executableOf(stanCase, build);
  const [timer, main] = [`${executable}-timer`, resolve(build, "gradient.cpp")];
  if (!existsSync(main) || readFileSync(main, "utf8") !== MAIN) writeFileSync(main, MAIN);
  const changed = (file: string): number => (existsSync(file) ? statSync(file).mtimeMs : 0);
  if (changed(timer) > Math.max(changed(executable), changed(main))) return timer;
  copyFileSync(`${executable}.o`, `${timer}.o`);
  make(timer, [`CMDSTAN_MAIN=${main}`, "PRECOMPILED_HEADERS=false"]);
  return timer;
}

/** The seconds that one gradient takes at an unconstrained point, measured for about `seconds`. */
export function cmdstanGradientSeconds(
  stanCase: StanCase,
  build: string,
  point: ArrayLike<number>,
  seconds: number,
): number {
  const timer = timerOf(stanCase, build);
  return withScratch((folder) => {
    const pointFile = join(folder, "point.txt");
    writeFileSync(pointFile, Array.from(point).join(" "));
    return Number(run(timer, [stanCase.dataFile ?? "", pointFile, `${seconds}`]));
  });
}
