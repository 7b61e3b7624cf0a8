// Writes the solution at the times that were asked for, which may be in any order.
//
// The output has the values of the first state at every time, then of the next. A solve with sensitivities follows
// those with a row of S for each value, and then, if the times are not known, with each value's slope.
import { Doubles, doublesFrom, Ints, scratchInts } from "../../engine/arrays";
import * as L from "./layout";
import { Solve, stateSlopes, zeros } from "./solve";

@final
@unmanaged
export class Outputs {
  out: Doubles;
  times: Doubles;
  count: i32;
  /** The positions of the times from earliest to latest, and how many of them have been written. */
  order: Ints;
  written: i32;
  withSlopes: bool;
}

/** Shell's sort, which takes one pass over times that are in order already. */
function sortedOrder(times: Doubles, count: i32): Ints {
  const order = scratchInts(count);
  let sorted = true;
  for (let k = 0; k < count; k++) {
    order[k] = k;
    if (k > 0 && times[k] < times[k - 1]) sorted = false;
  }
  for (let gap = count; !sorted; sorted = gap === 1) {
    gap = gap / 3 + 1;
    for (let k = gap; k < count; k++) {
      const moved = order[k];
      let at = k;
      for (; at >= gap && times[order[at - gap]] > times[moved]; at -= gap) order[at] = order[at - gap];
      order[at] = moved;
    }
  }
  return order;
}

export function newOutputs(image: Ints, out: Doubles, times: Doubles, linearized: bool): Outputs {
  const o = changetype<Outputs>(zeros(((offsetof<Outputs>() as i32) + 7) >> 3));
  o.out = out;
  o.times = times;
  o.count = image[L.TIMES];
  o.order = sortedOrder(times, o.count);
  o.withSlopes = linearized && image[L.BY_TIMES] !== 0;
  return o;
}

/** The earliest time still to be written, or Infinity. @inline */
export function nextTime(o: Outputs): f64 {
  return o.written < o.count ? o.times[o.order[o.written]] : Infinity;
}

/** Writes an extended vector as the solution at `nextTime`. */
export function writeNext(s: Solve, o: Outputs, values: Doubles): void {
  const k = o.order[o.written++];
  const total = s.states * o.count;
  const sensitivities = s.sensitivities;
  if (o.withSlopes && s.slopeColumn < 0) stateSlopes(s, o.times[k], values, s.errors);
  for (let i = 0; i < s.states; i++) {
    const at = i * o.count + k;
    o.out[at] = values[i];
    const row = doublesFrom(o.out, total + at * sensitivities);
    for (let j = 0; j < sensitivities; j++) row[j] = values[s.head + i * s.width + j];
    if (!o.withSlopes) continue;
    const slope = s.slopeColumn < 0 ? s.errors[i] : values[s.head + i * s.width + s.slopeColumn];
    o.out[total * (1 + sensitivities) + at] = slope;
  }
}
