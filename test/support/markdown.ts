import { readFileSync } from "node:fs";

/** The TypeScript and JavaScript blocks of a Markdown file. */
export function codeBlocks(path: string) {
  return Array.from(
    readFileSync(path, "utf8").matchAll(/^```(ts|js)\n(.*?)^```/gms),
    ([, language, code]) => ({ language, code }),
  );
}
