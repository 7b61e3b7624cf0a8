import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { translateStan } from "fermiac/stan";
import { afterAll, expect, test } from "vitest";
import { launchChromium, outcomeOf, PAGE, reportOutcome, serve } from "../support/chromium.js";

const browser = await launchChromium();
afterAll(() => browser.close());

const SOURCE = "data { real y; } parameters { real mu; } model { y ~ normal(mu, 1); }";
const NO_EVAL = { "content-security-policy": "script-src 'self' 'wasm-unsafe-eval'; worker-src blob:" };

function bundled(body: string) {
  const contents = `
    import { nuts } from "fermiac";
    import { stanModel } from "fermiac/stan";
    import { workerPool } from "fermiac/workers";
    const source = ${JSON.stringify(SOURCE)};
    ${reportOutcome(`await (async () => { ${body} })()`)}`;
  const options = { stdin: { contents, resolveDir: "." }, bundle: true, minify: true, write: false };
  return buildSync({ ...options, format: "esm" }).outputFiles[0].text;
}

async function outcomeFor(main: string, headers = {}) {
  const site = await serve("dist", { "/index.html": PAGE, "/main.js": main }, headers);
  return outcomeOf(browser, site.url).finally(site.close);
}

test("a page compiles a Stan program and samples it on workers", async () => {
  const main = bundled(`
    const options = { target: await stanModel(source, { y: 3 }), samples: 100, warmup: 100, seed: 1 };
    const draws = await nuts.start(options).finish({ executor: workerPool({ size: 2 }) });
    return [options.target.gradient([1])[0], draws.toCsv() === nuts(options).toCsv()];`);
  expect(await outcomeFor(main)).toEqual([2, true]);
});

test("Stan, its compiler and a sampler come to under 1 MB", () => {
  expect(gzipSync(bundled("return [nuts, stanModel];")).length).toBeLessThan(1e6);
});

test("a page that forbids eval is told to load a translated program, which works", async () => {
  const main = bundled(`
    const saved = await stanModel(${JSON.stringify(await translateStan(SOURCE))}, { y: 3 });
    return [saved.gradient([1])[0], await stanModel(source).catch((error) => error.message)];`);
  expect(await outcomeFor(main, NO_EVAL)).toEqual([2, expect.stringMatching(/unsafe-eval.*translateStan/)]);
});
