// The summary, warnings and traces of the draws so far, beside the exact answers.
import type { Chains } from "fermiac";
import { tracePlot } from "fermiac/plot";
import { byId, plotWidth } from "../shared/dom.js";
import { toScale } from "../shared/format.js";
import { type Column, MCSE, MEAN, MIXING, SD, showSummary, showWarnings } from "../shared/report.js";
import type { Pair, Target } from "./targets.js";

export function showDiagnostics(chains: Chains | undefined, { mean, sd }: Target): void {
  const [summary, warnings, trace] = ["summary", "warnings", "trace"].map((part) => byId(`samplers-${part}`));
  if (!chains) {
    for (const box of [summary, warnings, trace]) box.replaceChildren();
    return;
  }
  const exact = (name: string, values: Pair): Column => [
    `Exact ${name}`,
    (row, i) => toScale(values[i], row.sd),
  ];
  showSummary(summary, chains.summary(), [MEAN, exact("mean", mean), MCSE, SD, exact("SD", sd), ...MIXING]);
  showWarnings(warnings, chains.warnings);
  trace.replaceChildren(tracePlot(chains, { width: plotWidth(trace), panelHeight: 90 }));
}
