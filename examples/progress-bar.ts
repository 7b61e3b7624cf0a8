// Shared by the other examples: finishes a run behind a progress bar.
import type { Executor, Run } from "fermiac";
import { progressBar } from "fermiac/node";

/** The bar goes to standard error. Where that is not a terminal, it is a single line at the end. */
export function withProgressBar<Result>(
  label: string,
  run: Run<Result>,
  executor?: Executor,
): Promise<Result> {
  return run.finish({ executor, onProgress: progressBar({ label }) });
}
