/// <reference types="node" />
// Reads the files that a Stan program includes.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { readText } from "./files.js";

/** A name may stand in quotation marks, in angle brackets or bare. */
const INCLUDE = /#include\s+(?:"([^"\n]+)"|<([^>\n]+)>|(\S+))/g;

/** The text of each included file by its name, from the first of `folders` that has it. Stan reports any that is missing. */
export function includesOf(source: string, folders: readonly string[]): Record<string, string> {
  const texts = new Map<string, string>();
  const visit = (text: string): void => {
    for (const [, quoted, bracketed, bare] of text.matchAll(INCLUDE)) {
      const name = quoted ?? bracketed ?? bare;
      const paths = folders.map((folder) => resolve(folder, name));
      const path = paths.find((candidate) => statSync(candidate, { throwIfNoEntry: false })?.isFile());
      if (!path || texts.has(name)) continue;
      const included = readText("included file", path);
      texts.set(name, included);
      visit(included);
    }
  };
  visit(source);
  return Object.fromEntries(texts);
}
