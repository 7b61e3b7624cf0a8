import { buildSync } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { launchChromium, outcomeOf, PAGE, reportOutcome, serve } from "../support/chromium.js";

const browser = await launchChromium();
afterAll(() => browser.close());

const bundled = (contents) =>
  buildSync({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    format: "esm",
    external: ["/density.js"],
    write: false,
  }).outputFiles[0].text;

const DENSITY = `
  export const bowl = (x) => -0.5 * x * x;
  export const broken = () => { throw new TypeError("no luck"); };`;
const NO_BLOBS = { "content-security-policy": "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'" };

async function inPage(body, headers = {}, pages = {}) {
  const main = bundled(`
    import * as F from "fermiac";
    import { bayesNet } from "fermiac/bayes-net";
    import { compile } from "fermiac/compile";
    import { workerPool } from "fermiac/workers";
    import * as density from "/density.js";
    const agrees = async (method, options, executor) =>
      JSON.stringify(await method.start(options).finish({ executor })) === JSON.stringify(method(options));
    const failure = (promise) => promise.then(() => "no error", (error) => error.message);
    const chain = { target: density.bowl, initial: 0, samples: 500, seed: 1 };
    ${reportOutcome(`await (async () => { ${body} })()`)}`);
  const site = await serve(
    "dist",
    { "/index.html": PAGE, "/main.js": main, "/density.js": DENSITY, ...pages },
    headers,
  );
  return outcomeOf(browser, site.url).finally(site.close);
}

test("a compiled closure reaches Web Workers with no module", async () => {
  const outcome = await inPage(`
    const y = [0.5, 1.5];
    const { normal } = F;
    const target = compile((x) => y.reduce((total, value) => total + normal(x).logDensity(value), 0), () => ({ y, normal }));
    return agrees(F.nuts, { ...chain, target }, workerPool({ size: 2 }));`);
  expect(outcome).toBe(true);
});

test("Web Workers give the page's own results, with no isolation headers", async () => {
  const outcome = await inPage(`
    const pool = workerPool({ size: 2, modules: ["./density.js"] });
    const coin = F.model((m) => m.observe(m.binomial(10, m.param("p", m.beta(1, 1))), 7));
    const net = bayesNet({ rain: { states: ["yes", "no"], table: [0.2, 0.8] } });
    return [
      crossOriginIsolated,
      await agrees(F.metropolis, chain, pool),
      await agrees(F.nuts, { target: coin, samples: 100, warmup: 100, seed: 1 }, pool),
      await agrees(net.query, { seed: 1 }, pool),
      await failure(F.integrate.start({ f: density.broken, over: F.normal() }).finish({ executor: pool })),
      await pool.close().then(() => failure(agrees(F.metropolis, chain, pool))),
    ];`);
  expect(outcome).toEqual([false, true, true, true, "no luck", expect.stringContaining("closed")]);
});

test("a page that forbids blob workers is told to bring its own, which works", async () => {
  const own = bundled(`
    import { serveShards } from "fermiac/workers";
    import * as density from "/density.js";
    serveShards({ modules: [density] });`);
  const compiling = bundled(`
    import { compiler, serveShards } from "fermiac/workers";
    serveShards({ compiler });`);
  const outcome = await inPage(
    `const worker = () => new Worker("/own.js", { type: "module" });
    const compiled = { ...chain, target: compile((x) => -x * x) };
    return [
      await failure(agrees(F.metropolis, chain, workerPool({ size: 1, modules: ["/density.js"] }))),
      await agrees(F.metropolis, chain, workerPool({ size: 2, modules: [density], worker })),
      await failure(agrees(F.metropolis, compiled, workerPool({ size: 1, worker }))),
      await agrees(F.metropolis, compiled, workerPool({ size: 1, worker: () => new Worker("/compiling.js", { type: "module" }) })),
    ];`,
    NO_BLOBS,
    { "/own.js": own, "/compiling.js": compiling },
  );
  expect(outcome).toEqual([
    expect.stringContaining("worker option"),
    true,
    expect.stringContaining("serveShards({ compiler })"),
    true,
  ]);
});

test("finish lets the page draw frames and run timers", async () => {
  const outcome = await inPage(`
    const controller = new AbortController();
    const run = F.metropolis.start({ ...chain, warmup: 0, thin: 1e8 });
    requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(() => controller.abort(new Error("stopped")), 50)));
    return [await failure(run.finish({ signal: controller.signal })), run.progress.fraction > 0];`);
  expect(outcome).toEqual(["stopped", true]);
});
