// The accept loop of a random walk whose noise is already drawn.
import { type Density, dimensionOf } from "../density/layout";
import { logDensityAt } from "../density/table";
import { copyDoubles, type Doubles, type ReadDoubles, type WriteDoubles } from "../memory/arrays";
import { decide } from "./metropolis-rule";

export function followSteps(
  target: Density,
  row: Doubles,
  tally: Doubles,
  steps: Doubles,
  logUniforms: ReadDoubles,
  rows: WriteDoubles,
  count: i32,
): void {
  const dimension = dimensionOf(target);
  for (let i = 0; i < count; i++) {
    const at = i * dimension;
    for (let axis = 0; axis < dimension; axis++) steps[at + axis] += row[axis];
    const logDensity = logDensityAt(target, steps, at);
    decide(row, dimension, steps, at, logDensity, logDensity - row[dimension], logUniforms[i], tally);
    copyDoubles(row, 0, rows, at + i, dimension + 1);
  }
}
