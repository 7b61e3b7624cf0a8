// The packed tarball, used with no configuration from each kind of project.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import type { Browser } from "playwright-core";
import ts from "typescript";
import * as vite from "vite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchChromium, outcomeOf, PAGE, reportOutcome, serve } from "../support/chromium.js";
import { Consumer, firstExample, tool } from "./consumer.js";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const entryPoints = Object.keys(manifest.exports)
  .filter((path) => path !== "./package.json")
  .map((path) => `fermiac${path.slice(1)}`);
const withoutPeers = entryPoints.filter((name) => !/plot|bullmq/.test(name));
const consumer = new Consumer();
const inConsumer = (path: string) => join(consumer.folder, path);
let tarball: string;
let expected: string;

beforeAll(() => {
  // A copy with no scripts, since packing would otherwise build again, under the other tests' feet.
  consumer.write({ "staged/package.json": JSON.stringify({ ...manifest, scripts: {} }) });
  for (const path of [...manifest.files, "README.md", "LICENSE"])
    cpSync(path, inConsumer(`staged/${path}`), { recursive: true });
  tarball = inConsumer(consumer.run("npm", "pack", "--silent", "./staged").trim());
  consumer.install(tarball);
  expected = execFileSync(process.execPath, ["--input-type=module", "-e", firstExample], {
    encoding: "utf8",
  });
  expect(expected).toMatch(/\d/);
});
afterAll(() => consumer.remove());

test("publint finds nothing", () => {
  expect(consumer.run(tool("publint"), "run", tarball, "--strict")).toContain("All good");
});

test("the types resolve under every module setting", () => {
  expect(consumer.run(tool("attw"), tarball)).toContain("No problems found");
});

test("ES modules", () => {
  consumer.write({ "example.mjs": firstExample });
  expect(consumer.run("node", "example.mjs")).toBe(expected);
});

test("CommonJS", () => {
  consumer.write({
    "example.cjs": firstExample.replace(/import (\{.*?\}) from (".*?")/gs, "const $1 = require($2)"),
  });
  expect(consumer.run("node", "example.cjs")).toBe(expected);
});

test("every entry point loads both ways without its peers, and touches no global or WebAssembly", () => {
  const script = (load: string) => `
    const before = Object.keys(globalThis).join();
    globalThis.WebAssembly = new Proxy({}, { get() { process.exit(1); } });
    Promise.all(${JSON.stringify(withoutPeers)}.map((name) => ${load}(name)))
      .then((modules) => console.log(modules.every((m) => Object.keys(m).length > 0), Object.keys(globalThis).join() === before));`;
  consumer.write({ "all.mjs": script("import"), "all.cjs": script("require") });
  expect([consumer.run("node", "all.mjs"), consumer.run("node", "all.cjs")]).toEqual([
    "true true\n",
    "true true\n",
  ]);
});

test("without stanc3, a translated Stan program loads, and source gets the remedy", async () => {
  const { translateStan } = await import("fermiac/stan");
  const saved = JSON.stringify(await translateStan("parameters { real a; } model { a ~ normal(1, 1); }"));
  const script = `const { stanModel } = require("fermiac/stan");
    stanModel(${saved}).then((model) => console.log(model.gradient([3])[0]))
      .then(() => stanModel("")).catch((error) => console.log(error.message));`;
  const { outputFiles } = buildSync({
    stdin: { contents: script, resolveDir: consumer.folder },
    bundle: true,
    write: false,
  });
  consumer.write({ "stan.cjs": script, "stan-bundle.cjs": outputFiles[0].text });
  for (const file of ["stan.cjs", "stan-bundle.cjs"])
    expect(consumer.run("node", file)).toMatch(/^-2\n.*npm install stanc3@/);
});

test.each([
  ["nodenext", "typed.mts", "nodenext"],
  ["nodenext", "typed.cts", "nodenext"],
  ["bundler", "typed.ts", "esnext"],
])("strict TypeScript: %s, %s", (resolution, file, module) => {
  const imports = withoutPeers.map((name, i) => `export * as entry${i} from "${name}";`).join("\n");
  const misuse = "// @ts-expect-error\nentry.metropolis({ target: (x: Float64Array) => x[0], initial: 0 });";
  consumer.write({ [file]: `${firstExample}\n${imports}\nimport * as entry from "fermiac";\n${misuse}\n` });
  expect(
    consumer.run(
      resolve("node_modules/.bin/tsc"),
      "--strict",
      "--noEmit",
      "--target",
      "es2022",
      "--module",
      module,
      "--moduleResolution",
      resolution,
      file,
    ),
  ).toBe("");
});

test.each(["es2020", "es2020,dom"])("the types compile under lib: %s, with no other types", (lib) => {
  consumer.write({
    "bare.mts": withoutPeers.map((name, i) => `export * as e${i} from "${name}";`).join("\n"),
  });
  const flags = ["--strict", "--noEmit", "--target", "es2020", "--lib", lib, "--module", "nodenext"];
  expect(consumer.run(resolve("node_modules/.bin/tsc"), ...flags, "bare.mts")).toBe("");
});

test("the declarations and the JavaScript export the same values", async () => {
  const files = entryPoints.map((name) => manifest.exports[name.replace("fermiac", ".")].default);
  const declarations = files.map((file) => file.replace(/js$/, "d.ts"));
  const program = ts.createProgram(declarations, { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  for (const [i, file] of files.entries()) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(declarations[i]));
    const declared = checker.getPropertiesOfType(checker.getTypeOfSymbol(module)).map(({ name }) => name);
    expect(declared.sort(), file).toEqual(Object.keys(await import(resolve(file))).sort());
  }
});

test("the ES and CommonJS builds take each other's values", () => {
  consumer.write({
    "both.mjs": `
      import { createRequire } from "node:module";
      import * as es from "fermiac";
      const cjs = createRequire(import.meta.url)("fermiac");
      const draws = (A, B) => {
        const target = B.model((m) => m.observe(m.normal(m.param("mu", A.normal()), 1), [1, 2]));
        return A.nuts({ target, samples: 50, seed: new B.Rng(1) }).get("mu").join();
      };
      console.log(es.Rng === cjs.Rng, new cjs.Rng(1) instanceof es.Rng, draws(es, cjs) === draws(es, es), draws(cjs, es) === draws(es, es));`,
  });
  expect(consumer.run("node", "both.mjs")).toBe("false true true true\n");
});

describe.each(["node", "jsdom"])("Jest's %s environment", (environment) => {
  const suite = readFileSync("test/package/under-jest.cjs", "utf8");
  const asModule = suite
    .replace(/const (\{.*\}) = require\((".*")\)/g, "import $1 from $2")
    .replace(/const (\w+) = require\((".*")\)/g, "import * as $1 from $2");

  test.each([
    ["require", "required.test.js", suite, []],
    ["import", "imported.test.mjs", asModule, ["--experimental-vm-modules"]],
  ])("with %s", (_how, file, source, flags) => {
    consumer.write({ [file]: source });
    const report = consumer.run("node", ...flags, tool("jest"), "--env", environment, "--json", file);
    expect(JSON.parse(report)).toMatchObject({ success: true, numPassedTests: 11 });
  });
});

describe("bundlers", () => {
  const bundled = (contents: string) =>
    buildSync({
      stdin: { contents, resolveDir: consumer.folder },
      bundle: true,
      minify: true,
      format: "esm",
      write: false,
    }).outputFiles[0];
  // The example, then one run in the page, on a pool, and in the page's own worker.
  const app = (ownWorker: boolean) => `
    import * as F from "fermiac";
    import { workerPool } from "fermiac/workers";
    ${firstExample}
    const options = { target: F.normal(), samples: 200, seed: 1 };
    const pool = workerPool({ size: 2 });
    const fromWorker = ${ownWorker ? 'new Promise((resolve) => { new Worker(new URL("./own-worker.js", import.meta.url), { type: "module" }).onmessage = (event) => resolve(event.data); })' : "new F.Rng(1).normal()"};
    Promise.all([F.metropolis.start(options).finish({ executor: pool }), fromWorker]).then(([pooled, draw]) => {
      ${reportOutcome("[F.engineInfo().engine, pooled.get(0).join() === F.metropolis(options).get(0).join(), draw === new F.Rng(1).normal()]")}
    });`;
  let browser: Browser;

  async function expectAppWorks(url: string) {
    expect(await outcomeOf(browser, url)).toEqual(["wasm", true, true]);
  }

  async function expectBuildWorks(folder: string, pages = {}) {
    const site = await serve(inConsumer(folder), pages);
    await expectAppWorks(site.url).finally(site.close);
  }

  beforeAll(async () => {
    browser = await launchChromium();
    consumer.write({
      "app/index.html": PAGE,
      "app/main.js": app(true),
      "app/own-worker.js": 'import { Rng } from "fermiac";\npostMessage(new Rng(1).normal());',
    });
  });
  afterAll(() => browser.close());

  test("Rng and normal cost at most 25 kB gzipped, and an unused import costs nothing", () => {
    expect(gzipSync(bundled('export { Rng, normal } from "fermiac";').contents).length).toBeLessThanOrEqual(
      25_000,
    );
    expect(bundled('import { nuts } from "fermiac";').text).toBe("");
  });

  test("esbuild", () => expectBuildWorks("app", { "/main.js": bundled(app(false)).text }));

  test("webpack", async () => {
    const webpack = createRequire(resolve("tools/package.json"))("webpack");
    const stats = await promisify(webpack)({
      mode: "development",
      context: consumer.folder,
      entry: "./app/main.js",
      output: { path: inConsumer("webpack"), publicPath: "/" },
    });
    expect(stats.toJson()).toMatchObject({ errors: [], warnings: [] });
    await expectBuildWorks("webpack", { "/index.html": PAGE });
  });

  test("vite build", async () => {
    await vite.build({ root: inConsumer("app"), configFile: false, logLevel: "error" });
    await expectBuildWorks("app/dist");
  });

  test("vite dev", async () => {
    const server = await vite.createServer({
      root: inConsumer("app"),
      configFile: false,
      logLevel: "error",
      server: { host: "127.0.0.1", port: 0 },
    });
    await server.listen();
    await expectAppWorks(server.resolvedUrls.local[0]).finally(() => server.close());
  });
});
