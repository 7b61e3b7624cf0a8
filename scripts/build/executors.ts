// The entry points that run jobs elsewhere. A worker needs the whole library by name, which would defeat tree
// shaking if it shared chunks with it, so these are bundled apart and import the built entry points.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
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
  const define = { RELEASE: JSON.stringify(version), WEB_WORKER_SOURCE: '""' };
  const options = { ...common, plugins: [builtLibrary, ...(common.plugins ?? [])], define };
  const browser = { "workers-browser": "bindings/adapters/workers/browser.ts" };
  await build({
    ...options,
    entryPoints: {
      ...entryPoints,
      ...browser,
      "worker-thread": "bindings/adapters/workers/thread.ts",
      fermiac: "bindings/adapters/command/main.ts",
      "fermiac-worker": "bindings/adapters/bullmq/command.ts",
    },
  });

  // No bundler has to find a worker that is embedded as text, so the browser's entry point is built again with one.
  const { outputFiles } = await build({
    stdin: {
      contents: 'import { serveShards } from "./workers-browser.js"; serveShards();',
      resolveDir: "dist",
    },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  const WEB_WORKER_SOURCE = JSON.stringify(outputFiles[0].text);
  await build({ ...options, entryPoints: browser, define: { ...define, WEB_WORKER_SOURCE } });
}
