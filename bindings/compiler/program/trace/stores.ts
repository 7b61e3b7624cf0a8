// What the passes of a loop that were traced together store in outer arrays.
import type { Cells, Memory, Snapshot, Value } from "./memory.js";
import { type Accesses, dependent, type PassGroup, type Slot } from "./pass-group.js";

/** Throws unless no pass reads or writes an element that another writes. `carried` are the cells that all of them change. */
export function checkIndependent(groups: readonly PassGroup[], carried: Snapshot, count: number): void {
  const changed = new Set<Cells>([...carried.byCells.keys(), ...groups[0].growing]);
  for (const { accesses } of groups)
    for (const [array, { slots }] of accesses)
      if (slots.some(({ isWritten }) => isWritten)) changed.add(array);
  for (const array of changed) {
    const uses = groups.filter(({ accesses }) => accesses.has(array));
    if (uses.length > 0) checkArray(array, uses, carried.byCells.get(array)?.keys() ?? [], count);
  }
}

function checkArray(
  array: Cells,
  groups: readonly PassGroup[],
  carried: Iterable<number>,
  count: number,
): void {
  const { length } = array.values;
  const all = groups.map(({ accesses }) => accesses.get(array) as Accesses);
  const written = new Uint8Array(length + count);
  let appended = 0;
  for (const [k, { slots }] of all.entries()) {
    for (const { index, first } of slots.filter(({ isWritten }) => isWritten)) {
      const { passes } = groups[k];
      for (let i = 0; i < index.length; i++) {
        // An array grows only at its end, so every pass must append the element that follows the one before.
        if (written[index[i]] !== 0 || (index[i] >= length && index[i] !== length + passes[i]))
          throw dependent();
        written[index[i]] = 1;
        if (first === undefined && index[i] >= length) appended++;
      }
    }
  }
  const grows = appended > 0 || groups[0].growing.has(array);
  if (grows && (appended !== count || all.some(({ lengthRead }) => lengthRead))) throw dependent();
  for (const { shared, readWhole } of all)
    if (readWhole || [...shared].some((index) => written[index])) throw dependent();
  for (const index of carried) {
    if (written[index]) throw dependent();
    written[index] = 1;
  }
  for (const { index, isWritten } of all.flatMap(({ slots }) => slots))
    if (!isWritten && index.some((at) => written[at] === 1)) throw dependent();
}

export interface Store {
  readonly array: Cells;
  readonly slot: Slot;
  readonly values: ArrayLike<Value>;
}

export function writeStores(memory: Memory, stores: readonly Store[], count: number): void {
  const lengths = new Map(stores.map(({ array }) => [array, array.values.length]));
  for (const { array, slot, values } of stores) {
    const { index } = slot;
    // Groups of passes append out of order, so an array gets its full length first.
    const length = lengths.get(array) as number;
    if (slot.first === undefined && index[index.length - 1] >= length)
      for (let at = array.values.length; at < length + count; at++) memory.set(array, at, 0);
    for (let i = 0; i < index.length; i++) memory.set(array, index[i], values[i]);
  }
}
