import { buildSync } from "esbuild";
import * as fermiac from "fermiac";
import * as plots from "fermiac/plot";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchChromium, PAGE, type Site, serve } from "../support/chromium.js";

/** Runs in Node, and as source text in the page. */
function drawAll(F, P, options) {
  const names = ["<img src=x>", "A_NAME_MUCH_TOO_WIDE_FOR_ANY_PANEL_Ωμέγα_TO_HOLD_IN_FULL_WITHOUT_A_CUT[12]"];
  const target = (x) => -(x[0] * x[0] + (x[1] * x[1]) / 1e10);
  const chains = F.metropolis({ target, initial: [0, 0], names, samples: 200, seed: 1 });
  const weighted = F.importanceSample({ target: F.normal(0, 1), proposal: F.normal(0, 2), seed: 1 });
  const series = F.filterSeries({
    initial: F.normal(0, 1),
    transition: (x, rng) => x + rng.normal(),
    observation: (y, x) => -0.5 * (y - x) * (y - x),
    observations: [0, 1, 0.5, 2],
    seed: 1,
  });
  const [markup, wide] = names.map((name) => name.replace("[12]", ""));
  const inputs = { [markup]: F.pert(1e6, 2e6, 5e6), [wide]: F.normal(0, 1e5) };
  const simulated = F.simulate({ inputs, f: (x) => x[markup] + x[wide], samples: 2000, seed: 1 });
  const paths = F.simulate({
    f: (_, rng) => ({ y: [1, 2, 3].map((t) => t + rng.normal()) }),
    samples: 500,
    seed: 1,
  });
  const results = {
    weightPlot: weighted,
    filterPlot: series,
    tornadoPlot: simulated,
    fanPlot: paths,
    predictionPlot: paths,
  };
  const data = { x: [1, 2, 3], observed: [0.5, 2.2, 2.9] };
  const needs = { predictionPlot: data, curvePlot: { ...data, curve: (point, x) => x + point[0] } };
  return Object.keys(P)
    .sort()
    .map((name) => P[name](results[name] ?? chains, { ...options, ...needs[name] }));
}

let browser: Browser;
let site: Site;
let page: Page;

beforeAll(async () => {
  const contents = `import * as F from "fermiac"; import * as P from "fermiac/plot";
    globalThis.drawAll = (options) => (${drawAll})(F, P, options);`;
  const stdin = { contents, resolveDir: "." };
  const [bundle] = buildSync({
    stdin,
    bundle: true,
    format: "esm",
    write: false,
    logLevel: "error",
  }).outputFiles;
  site = await serve("dist", { "/index.html": PAGE, "/main.js": bundle.text });
  browser = await launchChromium();
  // On a coarser screen, Observable Plot moves lines by half a pixel to keep them sharp.
  page = await browser.newPage({ deviceScaleFactor: 2 });
  page.setDefaultTimeout(120_000);
  await page.goto(site.url);
});
afterAll(async () => {
  await browser?.close();
  site?.close();
});

test.each([240, 360, 720])(
  "at %d pixels, each plot is an SVG element that holds all its text",
  async (width) => {
    const figures = await page.evaluate((width) => {
      const svgs = globalThis.drawAll({ width, title: "A title that goes on and on, ".repeat(9) });
      document.body.replaceChildren(...svgs);
      return svgs.map((svg) => {
        const frame = svg.getBoundingClientRect();
        const cutOff = [...svg.querySelectorAll("text")].filter((text) => {
          const box = text.getBoundingClientRect();
          const isInside =
            box.left >= frame.left - 1 && box.right <= frame.right + 1 && box.bottom <= frame.bottom + 1;
          return text.textContent && !isInside;
        });
        const isSvg = svg instanceof SVGSVGElement;
        return { isSvg, width: frame.width, cutOff: cutOff.map((text) => text.textContent) };
      });
    }, width);
    expect(figures).toEqual(Array(15).fill({ isSvg: true, width, cutOff: [] }));
    expect(await page.locator("img").count()).toBe(0);
    expect(await page.locator("svg .heading").first().textContent()).toBe("<img src=x>");
  },
);

test("the text is the same as Node's, and loads as an image", async () => {
  const texts = drawAll(fermiac, plots, {});
  const inPage = await page.evaluate(() => globalThis.drawAll({ format: "text" }));
  expect(texts.map((text, i) => text === inPage[i])).toEqual(Array(15).fill(true));
  const widths = await page.evaluate((files) => {
    const load = async (text) => {
      const image = new Image();
      image.src = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
      await image.decode();
      return image.naturalWidth;
    };
    return Promise.all(files.map(load));
  }, texts);
  expect(widths).toEqual(Array(15).fill(720));
});
