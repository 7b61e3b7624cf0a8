// npm run sizes: what each entry point adds to a minified browser bundle, with its dependencies but not its peers.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const { exports, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.keys(exports).filter((path) => path !== "./package.json");
const imports = [
  '{ Rng, normal } from "fermiac"',
  '{ integrate, metropolis } from "fermiac"',
  '{ model, nuts } from "fermiac"',
  '{ nuts } from "fermiac"; export { stanModel } from "fermiac/stan"',
  '{ workerPool } from "fermiac/workers"',
  ...entries.map((path) => `* from "fermiac${path.slice(1)}"`),
];

for (const names of imports) {
  const { outputFiles } = buildSync({
    stdin: { contents: `export ${names};`, resolveDir: "." },
    external: ["node:*", ...Object.keys(peerDependencies)],
    bundle: true,
    minify: true,
    format: "esm",
    // What is imported on demand becomes a file of its own, and is not counted.
    splitting: names.includes("workerPool"),
    outdir: "unwritten",
    write: false,
  });
  console.log(
    `${names.padEnd(44)} ${(gzipSync(outputFiles[0].contents).length / 1000).toFixed(1).padStart(6)} kB gzipped`,
  );
}
