// Runs stanc3, Stan's own parser and type checker. It is an optional package, loaded on first use.
import { FermiacError } from "../../../core/errors.js";

export const STANC_VERSION = "2.40.0";
const UNCAUGHT = "uncaughtException";
const STANC_HANDLER = /^function\(a,b\)\{\w+\(a\);\w+\.exit\(2\)\}$/;

/** Each stage of translation recurs through an expression, so a deeper one could overflow the stack. */
export const MAX_DEPTH = 500;

export function tooDeep(): FermiacError {
  const message = `The Stan program is nested too deeply. An expression may be ${MAX_DEPTH} operations deep, and each term of a sum adds one. Split it into several statements, or write a loop.`;
  return new FermiacError("too-large", message);
}

type Stanc = typeof import("stanc3");

type Listener = () => unknown;
interface Emitter {
  listeners?(event: string): Listener[];
  off(event: string, listener: Listener): unknown;
}

/** In Node, stanc3 adds a handler that would end the process, with a garbled message, at any uncaught error. */
function removeHandler(): void {
  const { process } = globalThis as unknown as { process?: Emitter };
  for (const listener of process?.listeners?.(UNCAUGHT) ?? [])
    if (STANC_HANDLER.test(`${listener}`)) process?.off(UNCAUGHT, listener);
}

async function load(where: string): Promise<Stanc> {
  let stanc: Stanc;
  try {
    // A bundler lets a package be missing only if the import stands right inside a `try`.
    stanc = await import("stanc3");
    removeHandler();
  } catch (cause) {
    const problem =
      cause instanceof EvalError
        ? "stanc3 needs unsafe-eval, which this page forbids"
        : `stanc3 could not be loaded. Run "npm install stanc3@${STANC_VERSION}"`;
    const message = `${where}: ${problem}. Or translate the program elsewhere with translateStan, and pass what that returns.`;
    throw new FermiacError("stan-compiler", message, { cause });
  }
  if (stanc.stanc_version?.includes(STANC_VERSION)) return stanc;
  const message = `${where}: this release needs stanc3 ${STANC_VERSION}, but found ${stanc.stanc_version}. Run "npm install stanc3@${STANC_VERSION}".`;
  throw new FermiacError("stan-compiler", message);
}

export interface StancOptions {
  readonly includes?: Readonly<Record<string, string>>;
  readonly fileName?: string;
}

/** The program's MIR, and Stan's warnings. Stan's errors are thrown in its own words. */
export async function runStanc(
  where: string,
  source: string,
  { includes = {}, fileName }: StancOptions,
): Promise<{ mir: string; warnings: string[] }> {
  const { stanc } = await load(where);
  // No variable may share the model's name.
  let name = "fermiac_model";
  while ([source, ...Object.values(includes)].some((text) => text.includes(name))) name += "0";
  const flags = ["debug-mir", ...(fileName ? [`filename-in-msg=${fileName}`] : [])];
  const { result, errors, warnings = [] } = stanc(name, source, flags, includes);
  // OCaml's arrays start with a tag, which shows through as "0".
  const texts = (list: readonly unknown[]): string[] => list.map(String).filter((text) => text !== "0");
  if (errors && texts(errors).some((text) => /^Internal compiler error:\s*Stack overflow/.test(text)))
    throw tooDeep();
  if (errors) throw new FermiacError("stan-syntax", texts(errors).join("\n").trimEnd());
  return { mir: result, warnings: texts(warnings) };
}
