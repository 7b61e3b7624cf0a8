// The errors of unweighted draws that may depend on each other: along chains, or within groups.
import { errorOfMean, meanOfSeries, standardized } from "./diagnostics/series.js";
import { type SummaryRow, summarizeUnweighted } from "./diagnostics/summary.js";
import type { Draws } from "./draws.js";
import type { Average } from "./marginal.js";
import { countRows, eachColumn } from "./table.js";

/** @internal How draws depend on each other. With neither field, they do not. */
export interface Dependence {
  /** The draws are this many equally long chains, end to end. */
  readonly chains?: number;
  /** The group of each draw, from 0 with no gaps. Only draws of different groups are independent. */
  readonly groups?: Int32Array;
}

const countGroups = (groups: Int32Array): number =>
  groups.reduce((most, group) => Math.max(most, group), 0) + 1;

/** The same groups, numbered from 0 with no gaps. */
function renumbered(groups: Int32Array): Int32Array {
  const numbers = new Int32Array(countGroups(groups)).fill(-1);
  let next = 0;
  return groups.map((group) => {
    if (numbers[group] < 0) numbers[group] = next++;
    return numbers[group];
  });
}

/** @internal Those of the errors that `averageUnder` gives. */
export function degreesOfFreedomUnder({ groups }: Dependence): number {
  return groups ? countGroups(groups) - 1 : Infinity;
}

/** @internal The mean of one value for each draw, with its error. */
export function averageUnder({ chains, groups }: Dependence, values: Float64Array): Average {
  const count = values.length;
  const { mean, sd, ess } = chains
    ? meanOfSeries({ values, chains })
    : { ...standardized(values), ess: count };
  if (!groups || !(sd > 0)) return { estimate: mean, standardError: errorOfMean(sd, ess), ess };
  const gaps = new Float64Array(countGroups(groups));
  for (let row = 0; row < count; row++) gaps[groups[row]] += (values[row] - mean) / sd;
  const squares = gaps.reduce((total, gap) => total + gap * gap, 0);
  const size = gaps.length > 1 ? (count * count * (1 - 1 / gaps.length)) / squares : Number.NaN;
  return { estimate: mean, standardError: errorOfMean(sd, size), ess: size };
}

/** @internal The rows of `summary` for draws with no weights. */
export function summarizeUnder(draws: Draws): SummaryRow[] {
  const { table, names, dependence } = draws;
  const rows = summarizeUnweighted(eachColumn(table, names), countRows(table), dependence.chains);
  if (draws.isIndependent || dependence.chains) return rows;
  return rows.map((row, index) => {
    const values = draws.get(index);
    const essBelow = (bound: number): number => draws.average(values.map((x) => +(x <= bound))).ess;
    const essTail = Math.min(essBelow(row.q5), essBelow(row.q95));
    return { ...row, mcse: draws.average(values).standardError, essBulk: essBelow(row.q50), essTail };
  });
}

/**
 * @internal How values depend on each other when each was simulated from one of the `rows` of `source`. Rows of chains
 * must be evenly spaced. Values from one row form a group, which carries the error of any weights as well.
 */
export function dependenceOfPicks(source: Draws, rows: Int32Array): Dependence {
  const { chains, groups } = source.dependence;
  if (chains) return { chains: rows.length % chains === 0 ? chains : 1 };
  if (groups) return { groups: renumbered(rows.map((row) => groups[row])) };
  return source.drawWeights || rows.length > countRows(source.table) ? { groups: renumbered(rows) } : {};
}
