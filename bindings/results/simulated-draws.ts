// The `Draws` that `predict` returns. `Draws` imports this file, so the base class is passed in and not imported.
import { FermiacError, type Warning } from "../core/errors.js";
import { SCALAR } from "../core/point.js";
import { parameterColumns, writeCsv } from "./csv-writer.js";
import { averageUnder, type Dependence, summarizeUnder } from "./dependence.js";
import type { SummaryRow } from "./diagnostics/summary.js";
import type { Draws } from "./draws.js";
import type { Average } from "./marginal.js";
import type { Prediction } from "./prediction.js";
import { type SavedDraws, save } from "./saved.js";
import type { Table } from "./table.js";

/** @internal The simulated observations, named `x`. */
export function simulatedDraws(
  Base: typeof Draws,
  values: Float64Array,
  dependence: Dependence,
): Draws<number> {
  return new (class extends Base<number> {
    get table(): Table {
      if (values.length > 0) return { parts: [values], width: 1 };
      throw new FermiacError("invalid-option", "predict: with samples: 0 there are no draws to summarise.");
    }
    override get dependence(): Dependence {
      return dependence;
    }
    get heading(): string {
      return `${values.length} predictive draws`;
    }
    summarize(): SummaryRow[] {
      return values.length > 0 ? summarizeUnder(this.untyped) : [];
    }
    diagnose(): Warning[] {
      return [];
    }
    average(each: Float64Array): Average {
      return averageUnder(dependence, each);
    }
    toCsv(): string {
      return writeCsv(
        {},
        parameterColumns(this.names, () => (row) => values[row]),
        values.length,
      );
    }
    toJSON(): SavedDraws {
      const saved = save("sample", { names: this.names, ...SCALAR, warnings: [], ...dependence, values });
      // Programs read these fields of a prediction's JSON, in the form that a plain object gives them.
      const { draws, mean, standardError, variance, sd } = this as unknown as Prediction;
      return { ...saved, draws, mean, standardError, variance, sd };
    }
  })(["x"], SCALAR);
}
