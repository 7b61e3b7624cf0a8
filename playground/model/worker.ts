// Compiles a model and samples it.
import { nuts, type Progress, type SummaryRow, type Warning } from "fermiac";
import { answer } from "../shared/background.js";
import { whole } from "../shared/format.js";
import { compile } from "./compile.js";

export interface FitRequest {
  code: string;
  options: { chains: number; samples: number; targetAcceptance: number; seed: number };
}

export interface Fit {
  /** For `fromJSON`. */
  saved: Blob;
  csv: Blob;
  summary: SummaryRow[];
  warnings: readonly Warning[];
  milliseconds: number;
}

/** The draws are held twice over as text, and more than this could exhaust a phone. */
const MOST_VALUES = 4_000_000;

answer<FitRequest, Progress, Fit>(async ({ code, options }, report) => {
  const start = performance.now();
  const target = compile(code);
  const values = target.names.length * options.chains * options.samples;
  if (values > MOST_VALUES) {
    const limit = `and the playground holds ${whole(MOST_VALUES)}`;
    throw new Error(`That would keep ${whole(values)} values, ${limit}. Take fewer draws or chains.`);
  }
  const chains = await nuts.start({ target, ...options }).finish({ onProgress: report });
  const milliseconds = performance.now() - start;
  report({ phase: "summarising", fraction: 1 });
  const csv = new Blob([chains.toCsv()], { type: "text/csv" });
  return {
    saved: new Blob([JSON.stringify(chains)]),
    csv,
    summary: chains.summary(),
    warnings: chains.warnings,
    milliseconds,
  };
});
