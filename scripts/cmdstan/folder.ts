// Finds the Stan programs in a folder, each with its data.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";

export interface StanCase {
  /** Its path in the folder, without `.stan`. */
  readonly name: string;
  readonly programFile: string;
  readonly dataFile: string | undefined;
}

function caseAt(root: string, programFile: string): StanCase {
  const stem = programFile.slice(0, -".stan".length);
  const candidates = [`${stem}.data.json`, `${stem}.json`, join(dirname(stem), "data.json")];
  return { name: relative(root, stem), programFile, dataFile: candidates.find(existsSync) };
}

/**
 * The programs under `path`, or the one that it names. The data of `x.stan` are `x.data.json`, `x.json` or `data.json`
 * beside it. Folders named `include` hold parts of programs, and are left out. A filter is part of a case's name.
 */
export function findCases(path: string, filters: readonly string[] = []): StanCase[] {
  const root = resolve(path);
  if (statSync(root).isFile()) return [caseAt(dirname(root), root)];
  const cases = readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".stan") && !file.split(sep).includes("include"))
    .sort()
    .map((file) => caseAt(root, join(root, file)))
    .filter(({ name }) => filters.length === 0 || filters.some((part) => name.includes(part)));
  if (cases.length === 0) throw new Error(`No Stan program in ${path} matches.`);
  return cases;
}

export const programName = ({ programFile }: StanCase): string => basename(programFile, ".stan");

export const readProgram = ({ programFile }: StanCase): string => readFileSync(programFile, "utf8");
