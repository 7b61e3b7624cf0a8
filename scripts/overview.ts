// Draws the README's picture. Run `npx tsx scripts/overview.ts` after a build.
import { writeFileSync } from "node:fs";
import { filterSeries, integrate, model, normal, nuts, Rng } from "fermiac";
import { convergencePlot, filterPlot, pairsPlot } from "fermiac/plot";

const WIDTH = 300;
const HEIGHT = 284;
const PADDING = 8;
const common = { width: WIDTH, panelHeight: 176, format: "text" } as const;

function integral(): string {
  const run = integrate.start({
    f: ([x, y]: Float64Array) => (x * x + y * y < 1 ? 4 : 0),
    over: { lower: [0, 0], upper: [1, 1] },
    seed: 1,
  });
  return convergencePlot(run, { ...common, title: "Integrate", truth: Math.PI });
}

function posterior(): string {
  const funnel = model((m) => {
    const logScale = m.param("log scale", m.normal(0, 1));
    m.param("effect", m.normal(0, logScale.exp()));
  });
  const chains = nuts({ target: funnel, samples: 250, seed: 1 });
  return pairsPlot(chains, { ...common, title: "Sample a posterior", parameters: ["effect", "log scale"] });
}

function track(): string {
  const rng = new Rng(1);
  const noise = normal(0, 1.5);
  const observations = Array.from({ length: 50 }, (_, step) =>
    step > 27 && step < 35 ? null : 5 * Math.sin(step / 7) + noise.sample(rng),
  );
  const series = filterSeries({
    initial: normal(0, 2),
    transition: (x, stream) => x + 0.8 * stream.normal(),
    observation: (y: number, x) => noise.logDensity(y - x),
    observations,
    seed: rng,
  });
  return filterPlot(series, { ...common, title: "Track a hidden state", observations });
}

const figures = [integral(), posterior(), track()].map(
  (svg, i) => `<g transform="translate(${PADDING + i * (WIDTH + PADDING)},${PADDING})">${svg}</g>`,
);
const size = `0 0 ${figures.length * (WIDTH + PADDING) + PADDING} ${HEIGHT + 2 * PADDING}`;
writeFileSync(
  "docs/images/overview.svg",
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${size}"><title>Three Fermiac plots</title>` +
    `<rect width="100%" height="100%" rx="8" fill="#fff"/>${figures.join("")}</svg>\n`,
);
