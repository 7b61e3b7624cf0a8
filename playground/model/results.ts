// A finished fit: its summary, its plots and its file.
import { type Chains, fromJSON } from "fermiac";
import { autocorrelationPlot, densityPlot, intervalPlot, pairsPlot, rankPlot, tracePlot } from "fermiac/plot";
import { byId, element, messageOf, onWidthChange, plotWidth } from "../shared/dom.js";
import { field, setChoices } from "../shared/form.js";
import { INTERVAL, MEAN, MIXING, SD, showSummary, showWarnings } from "../shared/report.js";
import type { Fit } from "./worker.js";

type Draw = (chains: Chains, options: { width: number; parameters?: string[] }) => SVGSVGElement;

/** Each plot, and the most parameters that it is given. */
const PLOTS: Record<string, [Draw, number]> = {
  Intervals: [intervalPlot, 60],
  Density: [densityPlot, 8],
  Trace: [tracePlot, 8],
  Rank: [rankPlot, 8],
  Autocorrelation: [autocorrelationPlot, 8],
  Pairs: [pairsPlot, 4],
};
const ALL = "All";

const form = byId<HTMLFormElement>("model-plots");
const figure = byId("model-figure");
let chains: Chains | undefined;
let fileUrl = "";

function groupOf(name: string): string {
  return name.split("[")[0];
}

function drawPlot(): void {
  if (!chains) return;
  const [draw, most] = PLOTS[field(form, "plot").value];
  const { selectedIndex, value } = field<HTMLSelectElement>(form, "group");
  const group = chains.names.filter((name) => groupOf(name) === value);
  const parameters = selectedIndex === 0 ? undefined : group.slice(0, most);
  const hint = (text: string): HTMLElement => element("p", { class: "hint" }, text);
  if (draw === pairsPlot && (parameters ?? chains.names).length < 2) {
    figure.replaceChildren(hint("Pairs need two or more parameters."));
    return;
  }
  try {
    figure.replaceChildren(draw(chains, { width: plotWidth(figure), parameters }));
    if (parameters && group.length > most) figure.append(hint(`The first ${most} of ${group.length}.`));
  } catch (error) {
    figure.replaceChildren(hint(messageOf(error)));
  }
}

export function showFit({ saved, csv, summary, warnings }: Fit): void {
  chains = fromJSON(saved, "chains");
  URL.revokeObjectURL(fileUrl);
  fileUrl = URL.createObjectURL(csv);
  byId("model-results").hidden = false;
  showSummary(byId("model-summary"), summary, [MEAN, SD, ...INTERVAL, ...MIXING]);
  showWarnings(byId("model-warnings"), warnings);
  const chosen = field(form, "group").value;
  const groups = [ALL, ...new Set(chains.names.map(groupOf))];
  setChoices(form, "group", groups);
  if (groups.includes(chosen)) field(form, "group").value = chosen;
  drawPlot();
}

export function mountResults(): void {
  setChoices(form, "plot", Object.keys(PLOTS));
  form.addEventListener("change", drawPlot);
  onWidthChange(figure, drawPlot);
  byId("model-download").addEventListener("click", () =>
    element("a", { href: fileUrl, download: "draws.csv" }).click(),
  );
}
