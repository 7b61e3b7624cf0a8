// Turns a sampler's draws back into unconstrained points, for posterior prediction. They are matched by name, so the
// model may have other data than the one that was sampled.
import { FermiacError, invalid, show } from "../../../core/errors.js";
import { categorical } from "../../../distributions/index.js";
import type { Rng } from "../../../random/rng.js";
import { dependenceOfPicks } from "../../../results/dependence.js";
import { Draws } from "../../../results/draws.js";
import { countRows } from "../../../results/table.js";
import { elementNames, type ModelSpace } from "../trace/space.js";
import type { Points } from "./predictive.js";

/** Weighted draws are resampled. Others are taken evenly, so that every chain has its share. */
export function pointsOf(
  where: string,
  space: ModelSpace,
  draws: unknown,
  samples: number | undefined,
  rng: Rng,
): Points {
  if (!(draws instanceof Draws)) throw invalid(where, "draws", draws, "the result of a sampler");
  const { table, drawWeights } = draws;
  const columnOf = new Map(draws.names.map((name, column) => [name, column]));
  const parameters = space.trace.parameters.map(({ name, constraint: { shape } }) => {
    const columns = elementNames({ name, shape }).map((element) => {
      const column = columnOf.get(element);
      if (column !== undefined) return column;
      const message = `${where}: the draws have no ${show(element)}. They must come from a model with the same parameters.`;
      throw new FermiacError("unknown-name", message);
    });
    return { name, columns };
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
      const values = parameters.map(({ name, columns }) => [
        name,
        columns.map((column) => part[start + column]),
      ]);
      return space.unconstrain(where, Object.fromEntries(values), true);
    },
  };
}
