// Draws the plots of a fit, since reading and sorting a large one would stall the page.
import { type Chains, fromJSON } from "fermiac";
import { autocorrelationPlot, densityPlot, intervalPlot, pairsPlot, rankPlot, tracePlot } from "fermiac/plot";
import { parseHTML } from "linkedom/worker";
import { answer } from "../shared/background.js";

export interface PlotRequest {
  /** Changes whenever `saved` does. */
  fitId: number;
  saved: Blob;
  plot: keyof typeof PLOTS;
  parameters: string[] | undefined;
  width: number;
}

const PLOTS = {
  Intervals: intervalPlot,
  Density: densityPlot,
  Trace: tracePlot,
  Rank: rankPlot,
  Autocorrelation: autocorrelationPlot,
  Pairs: pairsPlot,
};

const { document } = parseHTML("<html></html>");
let loaded: { fitId: number; chains: Chains } | undefined;

answer<PlotRequest, never, string>(async ({ fitId, saved, plot, parameters, width }) => {
  if (loaded?.fitId !== fitId) loaded = { fitId, chains: fromJSON(await saved.text(), "chains") };
  return PLOTS[plot](loaded.chains, { parameters, width, document, format: "text" });
});
