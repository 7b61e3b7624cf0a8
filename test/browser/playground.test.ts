// The built playground, used as a visitor would use it.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { model, nuts } from "fermiac";
import { parseCsv } from "fermiac/csv";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import * as vite from "vite";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { launchChromium, type Site, serve } from "../support/chromium.js";

const outDir = mkdtempSync(join(tmpdir(), "fermiac-playground-"));
let browser: Browser;
let site: Site;
let page: Page;
let faults: string[];

beforeAll(async () => {
  await vite.build({ root: "playground", logLevel: "error", build: { outDir } });
  [browser, site] = await Promise.all([launchChromium(), serve(outDir)]);
});
afterAll(async () => {
  await browser?.close();
  site?.close();
  rmSync(outDir, { recursive: true });
});
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

async function open(view: string, options: BrowserContextOptions = {}, url = site.url) {
  page = await browser.newPage(options);
  page.setDefaultTimeout(90_000);
  faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await page.goto(`${url}#${view}`);
  await page.waitForSelector(`#${view}-view:not([inert])`);
}

const shows = (selector: string, text: string | RegExp) =>
  page.locator(selector).filter({ hasText: text }).first().waitFor();
const textOf = (selector: string) => page.locator(selector).innerText();
const control = (name: string) => page.locator(`section:not([hidden]) [name=${name}]`);
const press = (name: string) => page.getByRole("button", { name, exact: true }).click();
const optionsOf = (name: string) => control(name).locator("option").allInnerTexts();

async function enter(name: string, value: string) {
  await control(name).fill(value);
  await control(name).blur();
}

async function rowOf(view: string, name: string) {
  const row = page
    .locator(`#${view}-summary tbody tr`)
    .filter({ has: page.getByText(name, { exact: true }) });
  const cells = await row.locator("td").allInnerTexts();
  return cells.map((cell) => Number(cell.replace("−", "-").replaceAll(",", "")));
}

async function frames(count: number) {
  for (let i = 0; i < count; i++) await page.evaluate(() => new Promise(requestAnimationFrame));
}

describe("samplers", () => {
  const done = () => shows("#samplers-status", "Done");

  test("a pause stops the draws, and a seed replays them whatever the pauses", async () => {
    await open("samplers");
    await control("speed").selectOption("8");
    await enter("samples", "1000");
    await shows("#samplers-count", "draws");
    await press("Pause");
    const count = await textOf("#samplers-count");
    await control("speed").selectOption("Infinity");
    await frames(5);
    expect([await textOf("#samplers-status"), await textOf("#samplers-count")]).toEqual(["Paused", count]);

    const outcome = async (button: string) => {
      await press(button);
      await done();
      const picture = await page
        .locator("canvas")
        .evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
      return { summary: await textOf("#samplers-summary"), picture };
    };
    const first = await outcome("Resume");
    expect(await outcome("Replay")).toEqual(first);
    const other = await outcome("New seed");
    expect([other.summary === first.summary, other.picture === first.picture]).toEqual([false, false]);
  });

  test("every method runs on every target, and trouble is reported", async () => {
    await open("samplers");
    await control("speed").selectOption("Infinity");
    await enter("samples", "200");
    const [targets, methods] = [await optionsOf("target"), await optionsOf("method")];
    expect([targets.length, methods.length]).toEqual([4, 5]);
    const warnings = {};
    for (const target of targets) {
      await control("target").selectOption(target);
      for (const method of methods) {
        await control("method").selectOption(method);
        await shows("#samplers-status", /Done|Stopped/);
        expect(await textOf("#samplers-count"), `${method} on ${target}`).toMatch(/^200 draws/);
        warnings[`${method} on ${target}`] = await textOf("#samplers-warnings");
      }
    }
    expect(warnings["NUTS on Three modes"]).toMatch(/R-hat/);

    await control("method").selectOption("Tempering");
    await enter("samples", "4000");
    await done();
    // The modes are at x = -5, 5 and 0, with weights 0.5, 0.3 and 0.2.
    const [mean, exactMean, mcse, , exactSd] = await rowOf("samplers", "x");
    expect([exactMean, exactSd]).toEqual([-1, 4.39]);
    expect(Math.abs(mean + 1)).toBeLessThan(4.5 * mcse);
  });

  test("a setting takes effect, and a bad one is explained", async () => {
    await open("samplers");
    await control("speed").selectOption("Infinity");
    await control("method").selectOption("Metropolis");
    await enter("tuning", "0.001");
    await done();
    expect(await textOf("#samplers-count")).toMatch(/acceptance (1\.00|0\.9)/);
    await enter("chains", "99");
    await shows("#samplers-error", "Chains must be a whole number from 1 to 8.");
    await enter("chains", "2");
    await done();
    expect(await page.locator("#samplers-trace .legend text").allTextContents()).toEqual([
      "Chain 0",
      "Chain 1",
    ]);
  });

  test("it waits for a visitor who asks for less motion", async () => {
    await open("samplers", { reducedMotion: "reduce" });
    await frames(3);
    expect(await textOf("#samplers-status")).toBe("Paused");
  });
});

describe("a model", () => {
  const done = () => shows("#model-status", "Done");
  async function run(code: string) {
    await control("code").fill(code);
    await control("code").press("Control+Enter");
  }

  test("every example runs, and every plot draws", async () => {
    await open("model");
    await done();
    expect(await textOf("#model-warnings")).toBe("No warnings");
    for (const plot of await optionsOf("plot")) {
      await control("plot").selectOption(plot);
      await page.locator("#model-figure").getByRole("img", { name: plot }).waitFor();
    }
    for (const example of (await optionsOf("example")).slice(1)) {
      await control("example").selectOption(example);
      await done();
      if (example.includes("funnel")) await shows("#model-warnings", /had to be split/);
      else expect(await textOf("#model-warnings"), example).toBe("No warnings");
    }
  });

  test("an edited model gives its posterior, and the download holds Node's draws", async () => {
    await open("model");
    const code = 'm.observe(m.binomial(10, m.param("<i>p", m.beta(1, 1))), 7);';
    await run(code);
    await shows("#model-summary", "<i>p");
    await shows("#model-figure svg", "<i>p");
    await control("plot").selectOption("Pairs");
    await shows("#model-figure", "Pairs need two or more parameters.");
    // The posterior is Beta(8, 4).
    const [mean, sd, , , ess] = await rowOf("model", "<i>p");
    expect(Math.abs(mean - 2 / 3)).toBeLessThan((4.5 * sd) / Math.sqrt(ess));
    const [download] = await Promise.all([page.waitForEvent("download"), press("Download CSV")]);
    const inNode = nuts({ target: model(new Function("m", code)), targetAcceptance: 0.95, seed: 1 });
    expect(parseCsv(readFileSync(await download.path())).get(0)).toEqual(inNode.get(0));
  });

  test("errors show beside the editor, with their line", async () => {
    await open("model");
    const first = 'const a = m.param("a", m.normal(0, 1));\n';
    for (const [rest, message] of [
      ["\nconst b = ;\n// the end", /^Line 3: Unexpected token/],
      ["m.observe(m.normal(b, 1), 1);", /^Line 2: b is not defined/],
      ['\n\nm.param("a", m.normal(0, 1));', /^Line 4: .*"a"/],
    ] as const) {
      await run(first + rest);
      await shows("#model-status", "Failed");
      expect(await textOf("#model-error")).toMatch(message);
    }
    expect(await textOf("#model-lines .faulty")).toBe("4");
    await run(first);
    await done();
    expect(await page.locator("#model-error").isHidden()).toBe(true);
  });

  test("a long run shows progress, and Cancel stops it or an endless loop", async () => {
    await open("model");
    await enter("samples", "50000");
    await run(`const a = m.param("a", m.normal(0, 1));
      const x = Array.from({ length: 20000 }, (_, i) => Math.sin(i));
      m.observe(m.cauchy(a, 1), x);`);
    await page.waitForFunction(
      () => document.querySelector<HTMLProgressElement>("#model-progress").value > 0,
    );
    expect(await textOf("#model-status")).toMatch(/Warming up|Sampling/);
    await press("Cancel");
    await shows("#model-status", "Cancelled");
    await run("for (;;);");
    await frames(10);
    await press("Cancel");
    await enter("samples", "100");
    await run('m.param("after", m.normal(0, 1));');
    await shows("#model-summary", "after");
  });
});

describe("a network", () => {
  const stateOf = (node: string, state: string) =>
    page
      .getByRole("group", { name: node, exact: true })
      .getByRole("button", { name: new RegExp(`^${state} `) });
  const upload = (text: string) =>
    control("file").setInputFiles({ name: "net.bif", mimeType: "text/plain", buffer: Buffer.from(text) });

  async function expectPercent(node: string, state: string, exact: number) {
    await page.waitForSelector('#network-graph[aria-busy="false"]');
    // Standard errors are under 0.06 points, and the page rounds to 0.1.
    const shown = Number.parseFloat(await stateOf(node, state).locator(".value").innerText());
    expect(Math.abs(shown - exact)).toBeLessThan(0.32);
  }

  test("evidence moves the marginals to their exact values, by mouse and by keyboard", async () => {
    await open("network");
    await control("example").selectOption("Student");
    await expectPercent("Letter", "strong", 50.2336);
    await stateOf("Grade", "C").click();
    await expectPercent("Intelligence", "high", 7.8947);
    await expectPercent("SAT", "high", 10.9211);
    expect(await textOf("#network-status")).toMatch(/Given Grade = C, which has probability 0\.3(49|50)/);
    await page.keyboard.press("Space");
    await expectPercent("Intelligence", "high", 30);
    await page.keyboard.press("Enter");
    expect(await stateOf("Grade", "C").getAttribute("aria-pressed")).toBe("true");
    await press("Clear evidence");
    await expectPercent("Grade", "C", 34.96);
  });

  test("the links of the node that has the focus are drawn on top", async () => {
    await open("network");
    const links = async (node: string, state: string) => {
      await stateOf(node, state).focus();
      return (await page.locator(".traced path").getAttribute("d")).match(/M/g).length;
    };
    expect([await links("Bug", "yes"), await links("Runner", "idle")]).toEqual([3, 1]);
  });

  test("a file opens with its names as text, and faults in it or the evidence are explained", async () => {
    await open("network");
    await upload(`variable "<b>a" { type discrete [ 2 ] { on, off }; }
      variable __proto__ { type discrete [ 2 ] { yes, no }; }
      probability ( "<b>a" ) { table 0.25, 0.75; }
      probability ( __proto__ | "<b>a" ) { (on) 1, 0; (off) 0.5, 0.5; }`);
    await stateOf("__proto__", "yes").click();
    await expectPercent("<b>a", "on", 40);
    expect(await page.locator("#network-graph b").count()).toBe(0);
    await stateOf("__proto__", "no").click();
    await stateOf("<b>a", "on").click();
    await shows("#network-error", /probability 0|impossible/);
    await stateOf("<b>a", "on").click();
    await expectPercent("<b>a", "off", 100);
    await upload("network x { }\nvariable {");
    await shows("#network-error", /line 2/i);
  });

  test("a large network is searched by name", async () => {
    await open("network");
    const node = (i: number) =>
      `variable n${i} { type discrete [ 2 ] { a, b }; } probability ( n${i} ) { table 0.5, 0.5; }`;
    await control("samples").selectOption("1000");
    await upload(Array.from({ length: 300 }, (_, i) => node(i)).join("\n"));
    await shows("#network-name", "net.bif: 120 of 300 nodes");
    await control("search").fill("N299");
    expect(await page.locator(".node h4").allInnerTexts()).toEqual(["n299"]);
  });
});

test("the benchmark can be cancelled, and times three contenders on each workload", async () => {
  await open("benchmark");
  await press("Run benchmark");
  await press("Cancel");
  await shows("#benchmark-status", "Cancelled");
  await page.keyboard.press("Enter");
  await shows("#benchmark-status", "Done");
  const speeds = (await page.locator(".speeds .value").allInnerTexts()).map(Number);
  expect(speeds.filter((speed) => speed > 0)).toHaveLength(18);
});

test("on a phone, the keyboard reaches every view, each control has a name, and nothing overflows", async () => {
  await open("samplers", { viewport: { width: 320, height: 640 } });
  const ready = ["#samplers-trace svg", "#model-figure svg", "#network-warnings p", "#benchmark-run"];
  for (const selector of ready) {
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await page.waitForSelector(selector);
    const state = await page.evaluate(() => ({
      overflow: document.documentElement.scrollWidth - innerWidth,
      focus: document.activeElement.getAttribute("aria-current"),
      unnamed: [...document.querySelectorAll<HTMLInputElement>("input, select, textarea, button")]
        .filter((input) => !(input.localName === "button" ? input : input.labels[0])?.textContent.trim())
        .map((input) => input.outerHTML),
    }));
    expect(state, selector).toEqual({ overflow: 0, focus: "page", unnamed: [] });
  }
});

test("the development server runs the workers too", async () => {
  const config = { root: "playground", logLevel: "error", cacheDir: join(outDir, "cache") } as const;
  const server = await vite.createServer({ ...config, server: { host: "127.0.0.1", port: 0 } });
  try {
    await server.listen();
    await open("model", {}, server.resolvedUrls.local[0]);
    await shows("#model-figure svg", "theta[7]");
    await page.getByRole("link", { name: "Network" }).click();
    await shows("#network-status", "No evidence");
    await page.goto("about:blank");
  } finally {
    await server.close();
  }
});
