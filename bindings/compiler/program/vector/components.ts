// Orders batches so that each comes after those it reads. Batches that read each other, as a running total reads
// itself, form a strongly connected component, which is found by Tarjan's algorithm (1972).
import type { Trace } from "../trace/trace.js";
import type { Batches } from "./batches.js";

export interface Component {
  readonly batches: readonly number[];
  readonly cyclic: boolean;
}

/** The batches that each batch reads. */
export function sourcesOf(trace: Trace, { batchOf, members }: Batches): number[][] {
  const args = trace.args.values;
  const lastReader = new Int32Array(members.length).fill(-1);
  return members.map((ids, batch) => {
    const sources: number[] = [];
    if (ids.length > 0 && trace.siteAt(ids[0]).whole) {
      const found = new Set<number>();
      for (const id of ids) trace.eachOperand(id, (operand) => found.add(batchOf[operand]));
      return [...found];
    }
    for (let i = 0; i < ids.length; i++) {
      for (let at = trace.arity * ids[i]; at < trace.arity * (ids[i] + 1); at++) {
        if (args[at] < 0 || lastReader[batchOf[args[at]]] === batch) continue;
        lastReader[batchOf[args[at]]] = batch;
        sources.push(batchOf[args[at]]);
      }
    }
    return sources;
  });
}

/** The search keeps its own stack, since straight-line code can be deeper than the call stack. */
export function componentsOf(sources: readonly (readonly number[])[]): Component[] {
  const components: Component[] = [];
  /** When each batch was found, counting from 1, and the earliest such count that it reaches. */
  const [found, lowest, nextSource] = Array.from({ length: 3 }, () => new Int32Array(sources.length));
  const done = new Uint8Array(sources.length);
  const open: number[] = [];
  let count = 0;
  for (let root = 0; root < sources.length; root++) {
    for (const path = found[root] ? [] : [root]; path.length > 0; ) {
      const batch = path[path.length - 1];
      if (!found[batch]) {
        found[batch] = lowest[batch] = ++count;
        open.push(batch);
      }
      const source = sources[batch][nextSource[batch]];
      if (source === undefined) {
        path.pop();
        if (lowest[batch] < found[batch]) continue;
        const batches = open.splice(open.lastIndexOf(batch));
        for (const member of batches) done[member] = 1;
        components.push({ batches, cyclic: batches.length > 1 || sources[batch].includes(batch) });
      } else if (!found[source]) path.push(source);
      else {
        if (!done[source]) lowest[batch] = Math.min(lowest[batch], lowest[source]);
        nextSource[batch]++;
      }
    }
  }
  return components;
}
