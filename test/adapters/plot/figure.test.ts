import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { importanceSample, metropolis, normal } from "fermiac";
import * as plain from "fermiac/plain";
import * as plots from "fermiac/plot";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { expectError } from "../../support/errors.js";
import { properties } from "../../support/seeds.js";
import { chainsOf, expectClose, expectSound, read, upTo } from "./reading.js";

const { autocorrelationPlot, convergencePlot, densityPlot, intervalPlot, pairsPlot, rankPlot, tracePlot } =
  plots;
const ofChains = [
  tracePlot,
  densityPlot,
  rankPlot,
  autocorrelationPlot,
  pairsPlot,
  intervalPlot,
  convergencePlot,
];
const walk = (names: string[], library = { metropolis }) =>
  library.metropolis({
    target: (x: Float64Array) => -x.reduce((sum, value) => sum + value * value, 0),
    initial: names.map(() => 0),
    names,
    samples: 12,
    warmup: 10,
    chains: 2,
    seed: 1,
  });
const chains = walk(["a", "b"]);

test.each(ofChains)("%o gives the same standalone file each time, from either engine", (plot) => {
  const svg = plot(chains);
  expectSound(svg);
  expect(plot(walk(["a", "b"], plain))).toBe(svg);
});

test.each(ofChains)("%o keeps names as text", (plot) => {
  const name = '<b>"&amp;\u0001';
  const svg = plot(walk([name, "__proto__"]), { title: "</svg><i>" });
  expectSound(svg);
  expect(svg).not.toMatch(/<[bi]>/);
  expect(svg).not.toContain("\u0001");
  expect(svg).toContain("&#60;b&#62;&#34;&#38;amp;\ufffd");
  expect(read(svg).legend[0]).toBe("</svg><i>");
});

test("any title makes a well-formed file", () => {
  const titles = fc.string({
    unit: fc.integer({ min: 0, max: 0xffff }).map((code) => String.fromCharCode(code % 3 ? code % 64 : code)),
  });
  fc.assert(
    fc.property(titles, (title) => expectSound(intervalPlot(chains, { title }))),
    properties(20),
  );
});

test.each(ofChains)("%o copes with constant, missing, extreme and single draws", (plot) => {
  const gaps = (i: number) => [1, Number.NaN, Infinity, 2.5][i % 4];
  const odd = chainsOf({ gaps, fixed: () => 0.5, tiny: (i) => i * 1e-200, huge: (i) => 1e18 + 256 * i }, 12);
  expectSound(plot(odd));
  expectSound(plot(chainsOf({ a: () => 0.5, b: () => 2 }, 1, 1)));
});

test("a parameter that is not finite is named as such", () => {
  const odd = chainsOf({ a: (i) => (i === 3 ? Number.NaN : i) }, 8);
  for (const plot of [densityPlot, rankPlot, autocorrelationPlot]) {
    expect(read(plot(odd)).panels[0].note).toMatch(/NaN|not finite/);
  }
  expect(read(intervalPlot(odd)).legend.at(-1)).toBe("1 with NaN or infinite draws");
});

test.each([1e-9, 1, 1e5, 1e12])("ticks read true at a scale of %d", (scale) => {
  const [panel] = read(tracePlot(chainsOf({ a: (i) => scale * (1000 + i / 10) }, 5, 1))).panels;
  const values = panel.paths("chain")[0].map(([, y]) => y / scale);
  expectClose(values, [1000, 1000.1, 1000.2, 1000.3, 1000.4], 0.001);
});

test("parameters are chosen by name, index or group, and the default says what it leaves out", () => {
  const many = walk(["mu", ...upTo(9).map((i) => `theta[${i}]`), "thetaMean"]);
  const headings = (parameters) =>
    read(densityPlot(many, { parameters })).panels.map(({ heading }) => heading);
  expect(headings([10, "mu"])).toEqual(["thetaMean", "mu"]);
  expect(headings("theta")).toEqual(many.names.slice(1, 10));
  expect(read(tracePlot(many)).legend.at(-1)).toBe("First 8 of 11 parameters");
  expectError(() => headings("mew"), "unknown-name", /no parameter "mew"/);
  expectError(() => headings([]), "invalid-option", /at least one/);
  expectError(() => pairsPlot(many, { parameters: many.names }), "too-large", /at most 10/);
});

test("a large result makes a small file", () => {
  const long = metropolis({ target: normal(0, 1), samples: 50_000, seed: 1 });
  const weighted = importanceSample({
    target: normal(0, 1),
    proposal: normal(0, 2),
    samples: 200_000,
    seed: 1,
  });
  const svgs = [
    ...ofChains.filter((plot) => plot !== pairsPlot).map((plot) => plot(long)),
    plots.weightPlot(weighted),
  ];
  expect(Math.max(...svgs.map((svg) => svg.length))).toBeLessThan(50_000);
});

test("a document or a format makes an element", () => {
  const { document } = parseHTML("<html></html>");
  const svg = tracePlot(chains, { document, width: 300.5 });
  expect([svg.localName, svg.ownerDocument === document, svg.getAttribute("width")]).toEqual([
    "svg",
    true,
    "300",
  ]);
  expect(tracePlot(chains, { format: "element" }).localName).toBe("svg");
  expect(tracePlot(chains, { document, format: "text" })).toBe(tracePlot(chains));
});

test.each(Object.values(plots))("%o refuses what is not its kind of result", (plot) => {
  for (const wrong of [undefined, {}, [1, 2]])
    expectError(() => plot(wrong), "invalid-option", /the result must be/);
});

test.each([
  [{ widht: 500 }, "unknown-option", /"width"/],
  [{ width: 10 }, "invalid-option", /from 240/],
  [{ panelHeight: "90" }, "invalid-option", /panelHeight/],
  [{ title: 1 }, "invalid-option", /a string/],
  [{ format: "png" }, "invalid-option", /"element", "text"/],
  [{ document: {} }, "invalid-option", /DOM document/],
])("refuses %o", (options, code, message) => expectError(() => tracePlot(chains, options), code, message));

test("a bundle holds no linkedom, and says how to install it where it is missing", () => {
  const folder = mkdtempSync(join(tmpdir(), "fermiac-plot-"));
  const contents = `import { convergencePlot } from "fermiac/plot";
    try { convergencePlot([{ estimate: 1, standardError: 1, samples: 1 }]); }
    catch (error) { console.log(error.code, error.message); }`;
  try {
    const outfile = join(folder, "main.mjs");
    const stdin = { contents, resolveDir: "." };
    const { metafile, warnings } = buildSync({
      stdin,
      outfile,
      bundle: true,
      format: "esm",
      metafile: true,
      // esbuild gives this warning only outside node_modules.
      logOverride: { "ignored-bare-import": "silent" },
    });
    expect(warnings).toEqual([]);
    expect(Object.keys(metafile.inputs).filter((path) => path.includes("linkedom"))).toEqual([]);
    const printed = execFileSync(process.execPath, [outfile], { encoding: "utf8", env: {} });
    expect(printed).toMatch(/^missing-peer convergencePlot: .*npm install linkedom/);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
