// Checks the layers that docs/architecture.md describes, in bindings/ and assembly/ alike.
import { readdirSync } from "node:fs";
import { basename } from "node:path";

/**
 * The folders inside each folder, lowest first. One may import only from those before it, which also rules out a
 * circle. Folders that share a place may not import each other.
 * @type {Record<string, (string | string[])[]>}
 */
const LAYERS = {
  "": [
    "core",
    "engine",
    "math",
    "random",
    "distributions",
    "results",
    "run",
    "compiler",
    "languages",
    "methods",
    "adapters",
  ],
  "distributions/": ["density", "families", "derived"],
  "compiler/": ["graph", "passes", "emit", "solvers", "program"],
  "compiler/program/": ["intrinsics", ["scalar", "trace"], ["vector", "lanes"]],
  "languages/": ["model", "javascript", "stan"],
  "languages/stan/": [["syntax", "code"], "library", "distributions", "translate"],
  "languages/model/": ["expression", "distributions", "trace", ["predict", "state-space"]],
  "methods/": [
    ["integrate", "mcmc", "bayes-net", "bootstrap", "predictive"],
    ["weighted", "simulate"],
    ["independent", "particles", "optimize"],
    "evidence",
  ],
  "methods/simulate/": ["inputs", "copula"],
  "adapters/": [
    ["d3", "csv", "plot", "node", "workers"],
    ["bullmq", "command"],
  ],
};

const KERNEL_MODULES = readdirSync("assembly", { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".kernels.ts"))
  .map((path) => path.replaceAll("\\", "/"));

/**
 * Matches a folder's files, and the generated wrappers through which its kernels are called.
 * @param {string} folder
 * @returns {string[]}
 */
function filesOf(folder) {
  const wrappers = KERNEL_MODULES.filter((path) => path.startsWith(`${folder}/`));
  return [
    `^(bindings|assembly)/${folder}/`,
    ...wrappers.map((path) => `^build/kernels/${basename(path, ".kernels.ts")}[.]ts$`),
  ];
}

const layerRules = Object.entries(LAYERS).flatMap(([parent, places]) =>
  places.flatMap((place, index) =>
    [place].flat().flatMap((folder) => {
      const barred = places
        .slice(index)
        .flat()
        .filter((other) => other !== folder);
      if (barred.length === 0) return [];
      return {
        name: `${parent}${folder} imports only from lower layers`,
        severity: "error",
        from: { path: `^(bindings|assembly)/${parent}${folder}/` },
        to: { path: barred.flatMap((other) => filesOf(parent + other)) },
      };
    }),
  ),
);

export default {
  forbidden: [
    ...layerRules,
    {
      name: "every file is in a layer",
      severity: "error",
      from: {},
      to: { path: `^(bindings|assembly)/(?!(${LAYERS[""].join("|")})/)[^/]+/` },
    },
    {
      name: "no circle between folders",
      severity: "error",
      scope: "folder",
      from: { path: "^(bindings|assembly)/" },
      to: { circular: true },
    },
    {
      name: "subfolders do not import the files that put them together",
      severity: "error",
      from: { path: "^bindings/(compiler|languages/model)/[^/]+/" },
      to: { path: "^bindings/$1/[^/]+$" },
    },
    {
      name: "kernels do not import bindings",
      severity: "error",
      from: { path: "^assembly/" },
      to: { path: "^bindings/" },
    },
    { name: "every import is found", severity: "error", from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: "^(node_modules|build)/" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "types", "default"] },
  },
};
