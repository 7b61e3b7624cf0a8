import { Doubles, scratchDoubles } from "./arrays";

/** Working memory that starts at 0. */
export function scratchZeros(count: i32): Doubles {
  const zeros = scratchDoubles(count);
  for (let i = 0; i < count; i++) zeros[i] = 0;
  return zeros;
}
