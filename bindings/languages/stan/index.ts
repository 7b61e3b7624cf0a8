// `fermiac/stan`: runs Stan programs unchanged, with no C++ toolchain.
import { checkFunction, checkOptions, isArrayLike } from "../../core/checks.js";
import { invalid } from "../../core/errors.js";
import { requireWasm } from "../../engine/modules.js";
import { stateFromSeed } from "../../random/seed.js";
import { hashOf } from "../../run/fingerprint.js";
import { Model } from "../model/model.js";
import { StanBody } from "./body.js";
import { checkedProgram, checkSupported, type StanProgram } from "./program.js";
import { readMir } from "./syntax/mir.js";
import { runStanc } from "./syntax/stanc.js";
import { TREE_VERSION } from "./syntax/tree.js";
import { constantsOf, fromObject } from "./translate/constants.js";
import { parseJson } from "./translate/json.js";

export type { StanProgram };

/** How to read a Stan program's source. */
export interface TranslateOptions {
  /** The text of each file that the program names in an `#include`, by that name. */
  includes?: Readonly<Record<string, string>>;
  /** What Stan's errors and warnings call the source. */
  fileName?: string;
}

/** The options of `stanModel`. */
export interface StanOptions extends TranslateOptions {
  /** Gets the text of each `print` statement that runs. Without it, they are skipped. */
  print?: (text: string) => void;
  /** Fixes the random numbers of the transformed data, and with each draw those of its generated quantities. The default is 1. */
  seed?: number | string;
}

async function translate(where: string, source: unknown, options: TranslateOptions): Promise<StanProgram> {
  const { includes = {}, fileName } = options;
  if (typeof source !== "string") throw invalid(where, "source", source, "the text of a Stan program");
  if (/^[^\n{]*\.stan$/.test(source))
    throw invalid(where, "source", source, "the text of a Stan program, and not the name of its file");
  if (
    typeof includes !== "object" ||
    !includes ||
    isArrayLike(includes) ||
    Object.values(includes).some((text) => typeof text !== "string")
  )
    throw invalid(where, "includes", includes, "an object that holds the text of each file by its name");
  if (fileName !== undefined && typeof fileName !== "string")
    throw invalid(where, "fileName", fileName, "a string");
  const { mir, warnings } = await runStanc(where, source, { includes, fileName });
  const { tree, unsupported } = readMir(mir);
  checkSupported(where, tree, unsupported);
  const checksum = hashOf(where, [source, includes]);
  return { format: "fermiac.stan", version: TREE_VERSION, checksum, warnings, tree };
}

/**
 * Parses and checks a Stan program. The result can be saved as JSON, and `stanModel` then loads it without `stanc3`.
 *
 * @param source - The text of the program.
 * @param options - The files that it includes, and its name for errors.
 * @example
 * ```ts
 * import { stanModel, translateStan } from "fermiac/stan";
 *
 * const saved = JSON.stringify(await translateStan("parameters { real mu; } model { mu ~ normal(0, 1); }"));
 * console.log((await stanModel(JSON.parse(saved))).names);
 * ```
 */
export async function translateStan(source: string, options: TranslateOptions = {}): Promise<StanProgram> {
  checkOptions("translateStan", options, ["includes", "fileName"]);
  return translate("translateStan", source, options);
}

/**
 * Makes a model from a Stan program and its data. Any sampler takes it as its `target`.
 *
 * @param source - The text of the program, which needs the package `stanc3`, or what `translateStan` returned.
 * @param data - The data in the form of CmdStan's JSON, as an object or as text.
 * @param options - The files that it includes, a callback for `print`, and a seed for its own random numbers.
 * @example
 * ```ts
 * import { nuts } from "fermiac";
 * import { stanModel } from "fermiac/stan";
 *
 * const source = `
 *   data { int N; array[N] int y; }
 *   parameters { real<lower=0, upper=1> theta; }
 *   model { y ~ bernoulli(theta); }`;
 * const target = await stanModel(source, { N: 5, y: [0, 1, 0, 0, 1] });
 * console.table(nuts({ target, samples: 500, seed: 1 }).summary());
 * ```
 */
export async function stanModel(
  source: string | StanProgram,
  data: object | string = {},
  options: StanOptions = {},
): Promise<Model> {
  const where = "stanModel";
  checkOptions(where, options, ["includes", "fileName", "print", "seed"]);
  requireWasm(where);
  const { print, seed = 1 } = options;
  if (print !== undefined) checkFunction(where, "print", print);
  stateFromSeed(where, seed);
  const program =
    typeof source === "string" ? await translate(where, source, options) : checkedProgram(where, source);
  const given = typeof data === "string" ? parseJson(where, data) : data;
  if (typeof given !== "object" || !given || Array.isArray(given))
    throw invalid(where, "data", given, "an object of values by name");
  const settings = { seed, print };
  const constants = constantsOf(where, program.tree, fromObject(where, given), settings);
  return new Model(new StanBody(where, program, constants, settings));
}
