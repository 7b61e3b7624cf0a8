/** The source of each of the package's exports, by the name of its file in dist/. */
export const entryPoints: Record<string, string> = {
  index: "bindings/index.ts",
  plain: "bindings/plain.ts",
  compile: "bindings/languages/javascript/index.ts",
  stan: "bindings/languages/stan/index.ts",
  "bayes-net": "bindings/methods/bayes-net/index.ts",
  d3: "bindings/adapters/d3/index.ts",
  csv: "bindings/adapters/csv/index.ts",
  plot: "bindings/adapters/plot/index.ts",
  node: "bindings/adapters/node/index.ts",
  workers: "bindings/adapters/workers/index.ts",
  bullmq: "bindings/adapters/bullmq/index.ts",
};

/** Files of dist/ that only workers load. */
export const workerEntryPoints: Record<string, string> = {
  "from-saved": "bindings/languages/javascript/from-saved.ts",
  "stan-from-saved": "bindings/languages/stan/from-saved.ts",
};
