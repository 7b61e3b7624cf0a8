import { readFileSync } from "node:fs";

const { exports } = JSON.parse(readFileSync("package.json", "utf8")) as { exports: Record<string, unknown> };

/** Output name to source file. The export `./name` is built from `bindings/name/index.ts`. */
export const entryPoints: Record<string, string> = Object.fromEntries(
  Object.keys(exports)
    .filter((path) => path !== "./package.json")
    .map((path) =>
      path === "." ? ["index", "bindings/index.ts"] : [path.slice(2), `bindings/${path.slice(2)}/index.ts`],
    ),
);
