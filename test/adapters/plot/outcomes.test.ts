import fc from "fast-check";
import { drawsFrom, model, normal } from "fermiac";
import { cumulativePlot, curvePlot, fanPlot, histogramPlot, predictionPlot, tornadoPlot } from "fermiac/plot";
import { expect, test } from "vitest";
import { expectError } from "../../support/errors.js";
import { properties } from "../../support/seeds.js";
import { expectClose, expectSound, read, upTo } from "./reading.js";

/** Evenly spread over 0 to 1, so that every share is known. */
const evenly = (count: number) => upTo(count).map((i) => (i + 0.5) / count);
const cost = evenly(2000).map((u) => 2e6 * u);
/** A quarter at 0, and the rest even up to 1.5 million. */
const wealth = cost.map((x) => Math.max(0, x - 5e5));

test("a histogram's bars hold their shares, and its marks their percentiles", () => {
  const {
    panels: [panel],
    legend,
  } = read(histogramPlot(drawsFrom({ cost }), { bins: 10, threshold: 1.6e6 }));
  expectClose(panel.barTops().flat(), Array(10).fill(0.1), 0.001);
  expect(panel.barTops().map((side) => side.length)).toEqual([8, 2]);
  expectClose(
    panel.spans("percentiles").map(([x]) => x),
    [1e5, 1e6, 1.9e6],
    3e3,
  );
  expect(panel.flags).toEqual(["P5: 100k", "P50: 1M", "1.6M", "P95: 1.9M"]);
  expect(legend).toEqual(["80% at most 1.6M", "20% above 1.6M"]);
  expect(panel.xLabels.slice(0, 7)).toEqual(["0", "200k", "400k", "600k", "800k", "1M", "1.2M"]);
});

test("a mass stands apart from the bins, and is a step in the curve", () => {
  const draws = drawsFrom({ wealth });
  const [panel] = read(histogramPlot(draws, { bins: 3 })).panels;
  expectClose(panel.barTops().flat(), [0.25, 0.25, 0.25], 0.001);
  expectClose(panel.tips("masses"), [0.25], 0.001);
  expect(panel.flags[0]).toBe("25% at 0");
  const [curve] = read(cumulativePlot(draws)).panels[0].paths("curve");
  expectClose(
    curve.slice(0, 2).map(([, share]) => share),
    [0, 0.25],
    0.002,
  );
  for (const [x, share] of curve.slice(1)) expect(Math.abs(share - 0.25 - x / 2e6)).toBeLessThan(0.003);
});

test("weights count, a few values are all stems, and whole numbers fill their bins evenly", () => {
  const weighted = drawsFrom(
    upTo(30).map((i) => i % 3),
    { weights: upTo(30).map((i) => [1, 2, 5][i % 3]) },
  );
  expectClose(read(histogramPlot(weighted)).panels[0].tips("masses"), [1 / 8, 2 / 8, 5 / 8], 0.002);
  const tops = read(histogramPlot(drawsFrom(upTo(7000).map((i) => i % 70)), { bins: 100 }))
    .panels[0].barTops()
    .flat();
  expectClose(tops, Array(70).fill(1 / 70), 1e-4);
});

test("a long tail is cut, and the figure says by how much", () => {
  const draws = drawsFrom(evenly(10_000).map((u) => 1 / u));
  expect(read(histogramPlot(draws)).panels[0].note).toBe("2% off the right");
  expect(read(cumulativePlot(draws, { range: [2, 10] })).panels[0].note).toBe(
    "50% off the left, 10% off the right",
  );
});

test("outputs and scenarios share an axis, with their figures in the legend", () => {
  const options = { probabilities: [0.5], threshold: 1e6 };
  const outputs = read(
    cumulativePlot(drawsFrom({ cost, wealth }), { ...options, parameters: ["cost", "wealth"] }),
  );
  expect(outputs.legend).toEqual([
    "cost",
    "50% above 1M",
    "P50: 1M",
    "wealth",
    "25% above 1M",
    "P50: 500k",
    "25% at 0",
  ]);
  expectClose(
    outputs.panels[0].dots("quantiles").map(([x]) => x),
    [1e6, 5e5],
    3e3,
  );
  const scenarios = read(histogramPlot({ base: drawsFrom(cost), plan: drawsFrom(wealth) }, options));
  expect(scenarios.legend.filter((label) => /^[a-z]/.test(label))).toEqual(["base", "plan"]);
  expect(scenarios.panels[0].paths("outline")).toHaveLength(2);
});

test("crowded labels are moved apart", () => {
  const [panel] = read(histogramPlot(drawsFrom(cost), { probabilities: [0.01, 0.02, 0.03, 0.04] })).panels;
  expect(panel.flags).toHaveLength(4);
  for (const i of [1, 2, 3]) expect(panel.flagPixels[i] - panel.flagPixels[i - 1]).toBeGreaterThan(45);
});

test("a fan's bands are its percentiles", () => {
  const draws = drawsFrom({ path: cost.map((x, i) => [1e6, x, wealth[i]]) });
  const {
    panels: [panel],
    legend,
  } = read(fanPlot(draws, { times: [2030, 2031, 2035], paths: 3 }));
  const [middle] = panel.paths("middle");
  expectClose(
    middle.map(([time]) => time),
    [2030, 2031, 2035],
    0.01,
  );
  expectClose(
    middle.map(([, y]) => y),
    [1e6, 1e6, 5e5],
    4e3,
  );
  expectClose(
    panel.paths("band")[0].map(([, y]) => y),
    [1e6, 1.9e6, 1.4e6, 0, 1e5, 1e6],
    4e3,
  );
  expect([panel.note, ...legend]).toEqual(["25% end at 0", "Median", "P25–P75", "P5–P95"]);
  expect(panel.paths("path")).toHaveLength(3);
});

const ROWS = [
  { name: "small", low: 105, high: 90, mean: 100, firstOrder: 0.1 },
  { name: "large", low: 60, high: 150, mean: 100, firstOrder: 0.8 },
];

test("a tornado puts its widest bar first", () => {
  const simulation = {
    names: ["path[0]", "cost"],
    sensitivity: (output: string) => (output === "cost" ? ROWS : []),
  };
  const [panel] = read(tornadoPlot(simulation)).panels;
  expect([panel.heading, ...panel.yLabels, ...panel.flags]).toEqual([
    "cost",
    "large (80%)",
    "small (10%)",
    "Mean: 100",
  ]);
  const ends = (side: string) => panel.boxes(side).flatMap((box) => box.slice(0, 2));
  expectClose(ends("low"), [60, 100, 100, 105], 0.2);
  expectClose(ends("high"), [100, 150, 90, 100], 0.2);
  expect(read(tornadoPlot(ROWS, { count: 1 })).legend.at(-1)).toBe("Widest 1 of 2 inputs");
});

test("a fitted curve has its own band, and a wider one for new data", () => {
  const slopes = drawsFrom({ slope: evenly(2000).map((u) => normal(2, 0.3).quantile(u)) });
  const options = { x: [0, 1], observed: [0.5, 2.5] };
  const [panel] = read(
    curvePlot(slopes, { curve: ({ slope }, x) => normal(slope * x, 0.4), ...options }),
  ).panels;
  expectClose(panel.paths("middle")[0].at(-1), [1, 2], 0.01);
  expectClose(
    panel
      .paths("band")[0]
      .slice(100, 102)
      .map(([, y]) => y),
    [2 + 1.96 * 0.3, 2 - 1.96 * 0.3],
    0.01,
  );
  // The sd of a new observation at 1 is that of 0.3 and 0.4 together, 0.5.
  expectClose(
    panel.paths("limit").map((path) => path.at(-1)[1]),
    [2 - 1.96 * 0.5, 2 + 1.96 * 0.5],
    0.02,
  );
  expectClose(panel.dots("observed").flat(), [0, 0.5, 1, 2.5], 0.01);
  const weighted = drawsFrom([1, 3], { weights: [1, 9] });
  expectClose(
    read(curvePlot(weighted, { curve: (a, x) => a * x, range: [0, 1] }))
      .panels[0].paths("middle")[0]
      .at(-1),
    [1, 3],
    0.01,
  );
});

const predicted = drawsFrom({
  theta: evenly(400).map((u) => [u, u]),
  y: evenly(400).map((u) => [20 + u, u, 10 + u, u]),
});

test("predictions pick out the observations that they miss", () => {
  const { panels, legend } = read(predictionPlot(predicted, { observed: [20.5, 0.5, 12, Number.NaN] }));
  expect([panels[0].heading, panels[0].note]).toEqual(["y", "2 of 3 inside their 95% interval"]);
  expectClose(panels[0].dots("outside").flat(), [2, 12], 0.05);
  expectClose(panels[0].tips("inner"), [0.75, 10.75, 20.75], 0.05);
  expect(panels[1].paths("simulated")).toHaveLength(30);
  expect(legend.at(-1)).toBe("1 missing or NaN");
});

test("a model's predictions bring their own data", () => {
  const y = [1, 2, 9];
  const target = model((m) => {
    const b = m.param("b", m.normal());
    m.observe("y", m.normal(b.mul(m.data("x", [1, 2, 3])), 1), y);
    m.observe("z", m.normal(b, 1), 7);
  });
  const draws = drawsFrom({ b: Array(200).fill(1) });
  const own = target.posteriorPredictive(draws, { seed: 1 });
  expect(predictionPlot(own)).toBe(predictionPlot(own, { observed: y }));
  expect(read(predictionPlot(own, { parameter: "z" })).panels[0].note).toMatch(/^0 of 1/);
  // The old observations do not belong to new inputs, though they are as many.
  const elsewhere = target.posteriorPredictive(draws, { data: { x: [4, 5, 6] }, seed: 1 });
  expectError(() => predictionPlot(elsewhere), "invalid-option", /observed must be the data/);
});

test("users' text stays text", () => {
  const text = '<script>a</script>&"\u0000';
  const draws = drawsFrom({ [text]: cost, [`${text}s`]: cost.map((x) => [x, x]) });
  const figures = [
    histogramPlot({ [text]: draws, other: draws }),
    cumulativePlot(draws),
    fanPlot(draws, { xLabel: text }),
    tornadoPlot([{ ...ROWS[0], name: text }], { parameter: text }),
    curvePlot(draws, { curve: () => 1, range: [0, 1], xLabel: text, yLabel: text }),
    predictionPlot(draws, { observed: [1, 2], xLabel: text }),
  ];
  for (const svg of figures) {
    expectSound(svg);
    expect(svg).toContain("&#60;script&#62;");
    expect(svg).not.toContain("<script");
  }
});

test("any draws make a sound figure", () => {
  const value = fc.oneof(
    fc.constantFrom(0, 1, Infinity, -Infinity, 1e-200, 1e18),
    fc.integer({ min: -9, max: 9 }),
    fc.double({ min: -1e9, max: 1e9, noNaN: true }).map(Math.fround),
  );
  const isSound = fc.property(fc.array(value, { minLength: 1, maxLength: 40 }), (values) => {
    const draws = drawsFrom({ a: values, path: values.map((x) => [0, x]) });
    for (const plot of [histogramPlot, cumulativePlot, fanPlot]) expectSound(plot(draws, { threshold: 1 }));
    expectSound(predictionPlot(draws, { observed: [0, 1] }));
  });
  fc.assert(isSound, properties(40));
});

test("misuse is refused with its cause", () => {
  const draws = drawsFrom({ cost });
  expectError(() => histogramPlot(cost as never), "invalid-option", /drawsFrom/);
  expectError(() => histogramPlot(draws, { parameters: "cots" }), "unknown-name", /"cost"/);
  expectError(() => cumulativePlot(draws, { probabilities: [5, 95] }), "invalid-option", /from 0 to 1/);
  expectError(() => cumulativePlot(draws, { range: [2, 1] }), "invalid-option", /rising/);
  expectError(() => histogramPlot(drawsFrom([upTo(9)]), { parameters: "x" }), "too-large", /at most 8/);
  expectError(() => fanPlot(draws), "unknown-name", /no array "cost"/);
  expectError(() => fanPlot(predicted, { times: [1] }), "invalid-option", /2 rising numbers/);
  expectError(() => tornadoPlot(draws as never), "invalid-option", /a simulation/);
  expectError(
    () => predictionPlot(predicted, { observed: [1, 2, 3] }),
    "invalid-option",
    /observed must be 4/,
  );
  expectError(() => curvePlot(draws, { curve: () => 1 }), "invalid-option", /unless x is given/);
  expectError(() => curvePlot(draws, { curve: () => undefined, x: [1, 2] }), "bad-callback", /at x = 1/);
  expectError(() => curvePlot(draws, { curve: ({ cots }) => cots, x: [1, 2] }), "unknown-name", /"cost"/);
});
