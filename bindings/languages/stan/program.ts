// A translated Stan program, as the plain data that users save.
import { FermiacError, invalid, show } from "../../core/errors.js";
import { TREE_VERSION, type Tree, walk } from "./syntax/tree.js";
import { BUILT_INS } from "./translate/built-ins.js";

/** A Stan program that has been parsed and checked. It is plain data, which `JSON.stringify` keeps whole. */
export interface StanProgram {
  /** Always `"fermiac.stan"`. */
  readonly format: "fermiac.stan";
  /** The version of the format. Every later release reads it. */
  readonly version: number;
  /** A checksum of the source, by which a checkpoint knows the program. */
  readonly checksum: number;
  /** The warnings of Stan's compiler, in its own words. */
  readonly warnings: readonly string[];
  /** @internal */
  readonly tree: Tree;
}

/** Refuses a program that uses anything that is missing, and names it all. */
export function checkSupported(where: string, tree: Tree, unsupported: readonly string[] = []): void {
  const missing = new Set<string>();
  walk(tree, (node) => {
    if (node.kind === "builtIn" && !Object.hasOwn(BUILT_INS, node.name)) missing.add(node.name);
  });
  const all = [...unsupported, ...[...missing].sort()];
  if (all.length === 0) return;
  const message = `${where}: the program uses what Fermiac does not support: ${all.join(", ")}. The manual's page on Stan lists what it does. A missing function can be written in the functions block, under another name.`;
  throw new FermiacError("stan-unsupported", message);
}

export function checkedProgram(where: string, given: unknown): StanProgram {
  const program = given as StanProgram | undefined;
  if (program?.format !== "fermiac.stan" || typeof program.tree !== "object")
    throw invalid(where, "source", given, "the text of a Stan program, or what translateStan returned");
  if (program.version !== TREE_VERSION) {
    const message = `${where}: the saved program has version ${show(program.version)}, but this release reads version ${TREE_VERSION}. Upgrade Fermiac, or translate the program again.`;
    throw new FermiacError("invalid-option", message);
  }
  checkSupported(where, program.tree);
  return program;
}
