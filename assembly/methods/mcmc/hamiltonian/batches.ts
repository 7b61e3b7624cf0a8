// Keeps the batch means of a chain's positions in warm-up, which show how slowly it mixes.
import { Doubles, ReadDoubles } from "../../../engine/arrays";

export const BATCH_SIZE = 12;

// `batches` holds the number of positions seen, and then a record for each axis.
export const SEEN = 0;
/** The offsets in a record. These two are the mean of the batch so far and its squared deviations. */
const MEAN = 0;
const SQUARES = 1;
/** Of the finished batches: the mean of their means, and the squared deviations between and within them. */
const GRAND_MEAN = 2;
export const BETWEEN = 3;
export const WITHIN = 4;

/** Where an axis's record starts. For the dimension, that is the length of `batches`. @inline */
export function recordIndex(axis: i32): i32 {
  return 1 + 5 * axis;
}

/** Adds a position, by Welford's (1962) update. */
export function addToBatch(batches: Doubles, point: ReadDoubles, dimension: i32): void {
  const place = ((batches[SEEN] as i32) % BATCH_SIZE) + 1;
  const share = 1 / (place as f64);
  batches[SEEN] += 1;
  for (let axis = 0; axis < dimension; axis++) {
    const at = recordIndex(axis);
    const offset = point[axis] - batches[at + MEAN];
    batches[at + MEAN] += share * offset;
    batches[at + SQUARES] += (1 - share) * offset * offset;
    if (place < BATCH_SIZE) continue;
    const shift = batches[at + MEAN] - batches[at + GRAND_MEAN];
    batches[at + GRAND_MEAN] += (shift * (BATCH_SIZE as f64)) / batches[SEEN];
    batches[at + BETWEEN] += shift * (batches[at + MEAN] - batches[at + GRAND_MEAN]);
    batches[at + WITHIN] += batches[at + SQUARES];
    batches[at + SQUARES] = 0;
  }
}
