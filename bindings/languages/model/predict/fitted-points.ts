// Turns a sampler's draws back into unconstrained points, for posterior prediction. They are matched by name, so the
// model may have other data than the one that was sampled.
import { FermiacError, invalid, show } from "../../../core/errors.js";
import { categorical } from "../../../distributions/index.js";
import type { Rng } from "../../../random/rng.js";
import { dependenceOfPicks } from "../../../results/dependence.js";
import { Draws } from "../../../results/draws.js";
import { countRows } from "../../../results/table.js";
import { sizeOf } from "../expression/tensor.js";
import { elementNames, type ModelSpace } from "../trace/space.js";
import type { Points } from "./predictive.js";

/**
 * Picks draws, and gives the values of `names` in each as its point. Weighted draws are resampled. Others are taken
 * evenly, so that every chain has its share.
 */
export function pickedValues(
  where: string,
  names: readonly string[],
  draws: unknown,
  samples: number | undefined,
  rng: Rng,
): Points {
  if (!(draws instanceof Draws)) throw invalid(where, "draws", draws, "the result of a sampler");
  const { table, drawWeights } = draws;
  const columnOf = new Map(draws.names.map((name, column) => [name, column]));
  const columns = Float64Array.from(names, (name) => {
    const column = columnOf.get(name);
    if (column !== undefined) return column;
    const message = `${where}: the draws have no ${show(name)}. They must come from a model with the same parameters.`;
    throw new FermiacError("unknown-name", message);
  });
  const rows = countRows(table);
  const rowsPerPart = rows / table.parts.length;
  const count = samples ?? rows;
  const weighted = drawWeights && categorical(drawWeights);
  const picked: number[] = [];
  return {
    count,
    dependence: () => dependenceOfPicks(draws, Int32Array.from(picked)),
    pointAt(i: number): Float64Array {
      const row = weighted?.sample(rng) ?? Math.floor((i * rows) / count);
      picked[i] = row;
      const [part, start] = [table.parts[Math.floor(row / rowsPerPart)], (row % rowsPerPart) * table.width];
      return columns.map((column) => part[start + column]);
    },
  };
}

export function pointsOf(
  where: string,
  space: ModelSpace,
  draws: unknown,
  samples: number | undefined,
  rng: Rng,
): Points {
  const parameters = space.trace.parameters.map(({ name, constraint: { shape } }) => ({ name, shape }));
  const picked = pickedValues(where, parameters.flatMap(elementNames), draws, samples, rng);
  return {
    ...picked,
    pointAt(i: number): Float64Array {
      const values = Array.from(picked.pointAt(i));
      const named = parameters.map(({ name, shape }) => [name, values.splice(0, sizeOf(shape))]);
      return space.unconstrain(where, Object.fromEntries(named), true);
    },
  };
}
