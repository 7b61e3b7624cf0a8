// The program layer has no entry point of its own, so its tests bundle one.
import { buildSync } from "esbuild";

const { outputFiles } = buildSync({
  stdin: {
    resolveDir: "bindings/compiler",
    contents: `
      export { CompiledDensity } from "./compiled-density.js";
      export { Graph } from "./graph/graph.js";
      export { LINEAR_ALGEBRA } from "./program/intrinsics/linear-algebra.js";
      export { literal, operation } from "./program/program.js";
      export { programNode } from "./program/program-node.js";
      export { scalarNode } from "./program/scalar/scalar-node.js";`,
  },
  bundle: true,
  format: "cjs",
  write: false,
  resolveExtensions: [".plain.ts", ".ts", ".js"],
  define: { WITH_WASM: "true" },
});
const bundle: { exports? } = {};
new Function("module", outputFiles[0].text)(bundle);

export const { CompiledDensity, Graph, LINEAR_ALGEBRA, literal, operation, programNode, scalarNode } =
  bundle.exports;
