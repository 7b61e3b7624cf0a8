// A finished fit: its summary, its plots and its file.
import { Background } from "../shared/background.js";
import { byId, element, onWidthChange, plotWidth } from "../shared/dom.js";
import { field, setChoices } from "../shared/form.js";
import { INTERVAL, MEAN, MIXING, SD, showSummary, showWarnings } from "../shared/report.js";
import type { PlotRequest } from "./plot-worker.js";
import type { Fit } from "./worker.js";

const MOST_PARAMETERS: Record<PlotRequest["plot"], number> = {
  Intervals: 60,
  Density: 8,
  Trace: 8,
  Rank: 8,
  Autocorrelation: 8,
  Pairs: 4,
};

const form = byId<HTMLFormElement>("model-plots");
const figure = byId("model-figure");
const plotter = new Background<PlotRequest, never, string>(
  () => new Worker(new URL("./plot-worker.ts", import.meta.url), { type: "module" }),
);
let current: { fitId: number; saved: Blob; names: string[]; fileUrl: string } | undefined;

function groupOf(name: string): string {
  return name.split("[")[0];
}

function showFigure(svg: string | undefined, hint: string): void {
  figure.setAttribute("aria-busy", "false");
  figure.replaceChildren();
  if (svg) figure.append(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
  if (hint) figure.append(element("p", { class: "hint" }, hint));
}

function drawPlot(): void {
  if (!current) return;
  const { fitId, saved, names } = current;
  const plot = field(form, "plot").value as PlotRequest["plot"];
  const most = MOST_PARAMETERS[plot];
  const { selectedIndex, value } = field<HTMLSelectElement>(form, "group");
  const group = names.filter((name) => groupOf(name) === value);
  const parameters = selectedIndex === 0 ? undefined : group.slice(0, most);
  if (plot === "Pairs" && (parameters ?? names).length < 2) {
    plotter.cancel();
    showFigure(undefined, "Pairs need two or more parameters.");
    return;
  }
  const hint = parameters && group.length > most ? `The first ${most} of ${group.length}.` : "";
  figure.setAttribute("aria-busy", "true");
  plotter.start(
    { fitId, saved, plot, parameters, width: plotWidth(figure) },
    { onResult: (svg) => showFigure(svg, hint), onFailure: ({ message }) => showFigure(undefined, message) },
  );
}

export function showFit({ saved, csv, summary, warnings }: Fit): void {
  if (current) URL.revokeObjectURL(current.fileUrl);
  const names = summary.map(({ name }) => name);
  current = { fitId: (current?.fitId ?? 0) + 1, saved, names, fileUrl: URL.createObjectURL(csv) };
  byId("model-results").hidden = false;
  if (current.fitId === 1) onWidthChange(figure, drawPlot);
  showSummary(byId("model-summary"), summary, [MEAN, SD, ...INTERVAL, ...MIXING]);
  showWarnings(byId("model-warnings"), warnings);
  const chosen = field(form, "group").value;
  const groups = ["All", ...new Set(names.map(groupOf))];
  setChoices(form, "group", groups);
  if (groups.includes(chosen)) field(form, "group").value = chosen;
  drawPlot();
}

export function mountResults(): void {
  setChoices(form, "plot", Object.keys(MOST_PARAMETERS));
  form.addEventListener("change", drawPlot);
  byId("model-download").addEventListener("click", () =>
    element("a", { href: current?.fileUrl ?? "", download: "draws.csv" }).click(),
  );
}
