// Turns a sampler's draws back into unconstrained points, for posterior prediction. They are matched by name, so the
// model may have other data than the one that was sampled.
import { FermiacError, invalid, show } from "../../../core/errors.js";
import { indexOfName } from "../../../core/names.js";
import { categorical } from "../../../distributions/index.js";
import type { Rng } from "../../../random/rng.js";
import { dependenceOfPicks } from "../../../results/dependence.js";
import { Draws } from "../../../results/draws.js";
import { countRows } from "../../../results/table.js";
import { sizeOf } from "../expression/tensor.js";
import { elementNames, type ModelSpace } from "../trace/space.js";
import type { Points } from "./predictive.js";

/** Reads the values of `names` in any row of the draws, counted over all chains. */
function rowReader(where: string, names: readonly string[], draws: Draws): (row: number) => Float64Array {
  const { table } = draws;
  const columns = Float64Array.from(names, (name) => {
    const column = indexOfName(draws.names, name);
    if (column >= 0) return column;
    const message = `${where}: the draws have no ${show(name)}. They must come from a model with the same parameters and levels.`;
    throw new FermiacError("unknown-name", message);
  });
  const rowsPerPart = countRows(table) / table.parts.length;
  return (row) => {
    const [part, start] = [table.parts[Math.floor(row / rowsPerPart)], (row % rowsPerPart) * table.width];
    return columns.map((column) => part[start + column]);
  };
}

/** Reads the unconstrained point in any row of the draws. */
export function pointReader(where: string, space: ModelSpace, draws: Draws): (row: number) => Float64Array {
  const declared = new Set(space.trace.parameters.map(({ name }) => name));
  const parameters = space.trace.reports.filter(({ name }) => declared.has(name));
  const read = rowReader(where, parameters.flatMap(elementNames), draws);
  return (row) => {
    const values = read(row);
    let end = 0;
    const named = parameters.map(({ name, shape }) => {
      end += sizeOf(shape);
      return [name, values.subarray(end - sizeOf(shape), end)];
    });
    return space.unconstrain(where, Object.fromEntries(named), true);
  };
}

/** Weighted draws are resampled. Others are taken evenly, so that every chain has its share. */
function pick(
  where: string,
  draws: unknown,
  samples: number | undefined,
  rng: Rng,
  readerOf: (draws: Draws) => (row: number) => Float64Array,
): Points {
  if (!(draws instanceof Draws)) throw invalid(where, "draws", draws, "the result of a sampler");
  const { table, drawWeights } = draws;
  const read = readerOf(draws);
  const rows = countRows(table);
  const count = samples ?? rows;
  const weighted = drawWeights && categorical(drawWeights);
  const picked: number[] = [];
  return {
    count,
    dependence: () => dependenceOfPicks(draws, Int32Array.from(picked)),
    pointAt(i: number): Float64Array {
      const row = weighted?.sample(rng) ?? Math.floor((i * rows) / count);
      picked[i] = row;
      return read(row);
    },
  };
}

/** Picks draws, and gives the values of `names` in each as its point. */
export function pickedValues(
  where: string,
  names: readonly string[],
  draws: unknown,
  samples: number | undefined,
  rng: Rng,
): Points {
  return pick(where, draws, samples, rng, (checked) => rowReader(where, names, checked));
}

/** Picks draws, and gives the unconstrained point of each. */
export function pointsOf(
  where: string,
  space: ModelSpace,
  draws: unknown,
  samples: number | undefined,
  rng: Rng,
): Points {
  return pick(where, draws, samples, rng, (checked) => pointReader(where, space, checked));
}
