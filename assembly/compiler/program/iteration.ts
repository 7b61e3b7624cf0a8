// Keeps a block of rows busy in a loop that each row leaves in its own time. The block has a column for each number of
// the loop's state, and a place in every column for each row that is running.
import { Doubles, Ints, intsFrom, ReadDoubles } from "../../engine/arrays";
import { loadPair, storePair } from "../../engine/pairs";
import * as L from "./layout";

/**
 * Takes the state from `next`, saves the results of the rows that have finished, and starts others in their places.
 * Returns how many are running. layout.ts describes `plan`.
 */
export function refillBlock(
  plan: Ints,
  block: Doubles,
  next: ReadDoubles,
  input: ReadDoubles,
  output: Doubles,
): i32 {
  const size = plan[L.BLOCK_ROWS];
  const going = plan[L.GOING_COLUMN];
  const end = plan[L.END_ROW];
  const seeds = plan[L.SEEDS];
  const saves = plan[L.SAVES];
  const last = plan[L.ROWS];
  const rows = intsFrom(plan, last);
  const length = plan[L.STATE_LENGTH];
  for (let i = 0; i + 1 < length; i += 2) storePair(block, i, loadPair(next, i));
  block[length - 1] = next[length - 1];
  let waiting = plan[L.NEXT_ROW];
  let running = 0;
  for (let k = 0; k < size; k++) {
    let row = rows[k];
    while (row === L.IDLE || block[going + k] === 0) {
      if (row !== L.IDLE)
        for (let i = saves; i < last; i += 2) output[plan[i + 1] + row] = block[plan[i] + k];
      row = waiting < end ? waiting++ : L.IDLE;
      if (row === L.IDLE) break;
      for (let i = L.LOADS; i < seeds; i += 2) block[plan[i] + k] = input[plan[i + 1] + row];
      for (let i = seeds; i < saves; i += 2) block[plan[i] + k] = plan[i + 1] as f64;
    }
    rows[k] = row;
    if (row !== L.IDLE) running++;
  }
  plan[L.NEXT_ROW] = waiting;
  return running;
}
