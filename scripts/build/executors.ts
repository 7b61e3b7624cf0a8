// The entry points that run jobs elsewhere. A worker needs the whole library by name, which would defeat tree
// shaking if it shared chunks with it, so these are bundled apart and import the built entry points.
import { readFileSync, rmSync } from "node:fs";
import { basename, resolve } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { entryPoints as publicEntryPoints, workerEntryPoints } from "./entry-points.js";

const allEntryPoints = { ...publicEntryPoints, ...workerEntryPoints };

const builtLibrary: Plugin = {
  name: "built-library",
  setup(bundler): void {
    bundler.onResolve({ filter: /^\.\.\/.*(index|plain|from-saved)\.js$/ }, ({ path, resolveDir }) => {
      const source = resolve(resolveDir, path).replace(/js$/, "ts");
      const name = Object.keys(allEntryPoints).find((key) => resolve(allEntryPoints[key]) === source);
      return name ? { path: `./${name}.js`, external: true } : undefined;
    });
  },
};

export async function bundleExecutors(
  common: BuildOptions,
  entryPoints: Record<string, string>,
): Promise<void> {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  const define = { RELEASE: JSON.stringify(version) };
  const options = { ...common, plugins: [builtLibrary, ...(common.plugins ?? [])], define };
  await build({
    ...options,
    entryPoints: {
      ...entryPoints,
      "blob-worker": "bindings/adapters/workers/blob-worker.ts",
      "blob-compiler": "bindings/adapters/workers/blob-compiler.ts",
      "worker-thread": "bindings/adapters/workers/thread.ts",
      fermiac: "bindings/adapters/command/main.ts",
      "fermiac-worker": "bindings/adapters/bullmq/command.ts",
    },
  });

  // No bundler has to find a worker that is embedded as text, so the browser's entry point is built with one.
  const { outputFiles } = await build({
    entryPoints: { main: "dist/blob-worker.js", compiler: "dist/blob-compiler.js" },
    chunkNames: "shared-part",
    outdir: "dist",
    splitting: true,
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  for (const name of ["blob-worker", "blob-compiler"]) rmSync(`dist/${name}.js`);
  const scripts = outputFiles.map(({ path, text }) => [basename(path, ".js").replace("-part", ""), text]);
  const texts = [...scripts, ["sharedName", "./shared-part.js"]].map(([name, text]) => [
    `WEB_WORKER_SCRIPTS.${name}`,
    JSON.stringify(text),
  ]);
  await build({
    ...options,
    entryPoints: {
      "workers-browser": "bindings/adapters/workers/browser.ts",
      "compiler-script": "bindings/adapters/workers/compiler-script.ts",
    },
    external: [...(common.external ?? []), "./compiler-script.js"],
    define: { ...define, ...Object.fromEntries(texts) },
  });
}
