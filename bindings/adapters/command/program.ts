/// <reference types="node" />
// Loads the Stan program, data and starting values that a command names.
import { randomInt } from "node:crypto";
import { basename, dirname } from "node:path";
import { stanModel, translateStan } from "../../languages/stan/index.js";
import { parseJson } from "../../languages/stan/translate/json.js";
import type { NamedValues } from "../../run/initial.js";
import { readText } from "./files.js";
import { type Arguments, UsageError } from "./flags.js";
import { includesOf } from "./includes.js";

export const PROGRAM_FLAGS = {
  data: { value: "FILE", help: "The data, in CmdStan's JSON." },
  init: { value: "FILE", help: "Starting values by name, in the same form. Default: random." },
  seed: { value: "N", help: "Fixes the results. Default: random, and printed." },
  "include-path": { value: "FOLDER", help: "Where else to look for an #include. May be repeated." },
};

export interface LoadedProgram {
  readonly target: Awaited<ReturnType<typeof stanModel>>;
  /** The name of its file, with no folder or extension. */
  readonly name: string;
  readonly seed: number;
  readonly initial: NamedValues | undefined;
  readonly dataFile: string | undefined;
  /** The files that it was read from. */
  readonly inputs: string[];
  /** Whether it may call `print`, which workers skip. */
  readonly prints: boolean;
}

export async function loadProgram(args: Arguments): Promise<LoadedProgram> {
  const [file, extra] = args.files;
  if (file === undefined) throw new UsageError("Give the file of a Stan program.");
  if (extra !== undefined)
    throw new UsageError(`Give one program. If ${extra} holds its data, put --data before it.`);
  const [dataFile, initFile] = [args.text("data"), args.text("init")];
  const seed = args.whole("seed", 0) ?? randomInt(2 ** 31);

  const source = readText("program", file);
  const includes = includesOf(source, [dirname(file), ...args.all("include-path")]);
  const translated = await translateStan(source, { includes, fileName: file });
  for (const warning of translated.warnings) console.error(warning);
  const target = await stanModel(translated, dataFile ? readText("data", dataFile) : {}, {
    print: console.error,
    seed,
  });
  const prints = [source, ...Object.values(includes)].some((text) => /\bprint\s*\(/.test(text));
  const initial = initFile
    ? (parseJson("--init", readText("starting values", initFile)) as NamedValues)
    : undefined;
  const inputs = [file, dataFile, initFile].filter((path) => path !== undefined);
  return { target, name: basename(file, ".stan"), seed, initial, dataFile, inputs, prints };
}
