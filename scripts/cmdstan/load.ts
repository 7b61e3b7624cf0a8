// Gives a case to Fermiac.
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { stanModel } from "fermiac/stan";
import { includesOf } from "../../bindings/adapters/command/includes.js";
import { readProgram, type StanCase } from "./folder.js";

export type Loader = () => ReturnType<typeof stanModel>;

/** Reads the files now, so that a call of the result does only Fermiac's work. */
export function loaderOf(stanCase: StanCase): Loader {
  const source = readProgram(stanCase);
  const data = stanCase.dataFile ? readFileSync(stanCase.dataFile, "utf8") : {};
  const includes = includesOf(source, [dirname(stanCase.programFile)]);
  return () => stanModel(source, data, { includes });
}
