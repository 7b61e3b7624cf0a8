// Groups the operations of a trace into batches, each of which becomes one vector node. A batch holds what one site
// did on every pass of the loops around it. A short inner loop is unrolled instead: each of its passes has its own
// batches, so that work on the rows of a narrow table runs along its columns.
import { NARROW } from "../../graph/arrange.js";
import { APART, NotVectorizable, RESUMED, type Trace } from "../trace/trace.js";

/** A loop whose length varies is unrolled only up to this. */
const RAGGED_PASSES = 6;
/** Fewer loops are unrolled while there are more batches than this. */
const MANY_BATCHES = 3000;
const MAX_BATCHES = 20_000;
/** The most paths through one loop's body that get batches of their own. */
const MAX_PATHS = 6;

export const UNUSED = -1;

export interface Batches {
  /** The batch of each operation, or UNUSED. The inputs are batch 0. */
  readonly batchOf: Int32Array;
  /** The operations of each batch, in order. */
  readonly members: readonly Int32Array[];
  /** The step of each operation. A new step begins whenever a pass of a loop that is not unrolled begins or ends. */
  readonly stepOf: Int32Array;
  /** The operations that are each a batch of their own, whose node may have any length. */
  readonly apart: ReadonlySet<number>;
}

/** How many times each operation is used by `roots` and by what they depend on. */
export function countUses(trace: Trace, roots: readonly number[]): Int32Array {
  const uses = new Int32Array(trace.length);
  const args = trace.args.values;
  for (const root of roots) if (root >= 0) uses[root]++;
  const wholes = [...trace.operands.keys()];
  for (let id = trace.length - 1, whole = wholes.pop() ?? -1; id >= trace.inputs; id--) {
    if (id === whole) {
      if (uses[id] > 0) trace.eachOperand(id, (operand) => uses[operand]++);
      whole = wholes.pop() ?? -1;
    }
    if (uses[id] === 0) continue;
    for (let at = trace.arity * id; at < trace.arity * (id + 1); at++) if (args[at] >= 0) uses[args[at]]++;
  }
  return uses;
}

interface LoopCounts {
  runs: number;
  fewest: number;
  most: number;
  passes: number;
  /** The segments from the start of each run to its end, which measure the loops inside it. */
  segments: number;
}

/** A call counts as a loop of one pass. */
function countPasses({ segments: { construct, pass } }: Trace): LoopCounts[] {
  const counts: LoopCounts[] = [];
  for (let segment = 1; segment < pass.length; segment++) {
    counts[construct.values[segment]] ??= { runs: 0, fewest: Infinity, most: 0, passes: 0, segments: 0 };
    const loop = counts[construct.values[segment]];
    if (pass.values[segment] === APART) continue;
    if (pass.values[segment] === 0) loop.segments -= segment;
    if (pass.values[segment] !== RESUMED) loop.passes = pass.values[segment] + 1;
    else if (loop.passes > 0) {
      loop.runs++;
      loop.segments += segment;
      loop.fewest = Math.min(loop.fewest, loop.passes);
      loop.most = Math.max(loop.most, loop.passes);
      loop.passes = 0;
    }
  }
  return counts;
}

function isUnrolled(
  { runs, fewest, most, segments }: LoopCounts,
  limit: number,
  holdsWhole: boolean,
): boolean {
  if (most <= 1) return true;
  // Each pass then has its own operation on whole arrays, which may read the results of the one before.
  if (holdsWhole && runs === 1 && most <= NARROW) return true;
  const isNested = runs > 1 || segments > most * NARROW;
  return isNested && most <= (fewest === most ? limit : Math.min(limit, RAGGED_PASSES));
}

/** Numbers pairs of small whole numbers, in the order that they are first seen. */
class Numbering {
  readonly #rows: number[][] = [];
  count = 1;

  row(row: number): number[] {
    this.#rows[row] ??= [];
    return this.#rows[row];
  }

  in(row: number[], column: number): number {
    row[column] ??= this.count++;
    return row[column];
  }

  of(row: number, column: number): number {
    return this.in(this.row(row), column);
  }
}

function membersOf(batchOf: Int32Array, count: number): Int32Array[] {
  const sizes = new Int32Array(count);
  for (let id = 0; id < batchOf.length; id++) if (batchOf[id] !== UNUSED) sizes[batchOf[id]]++;
  const members = Array.from(sizes, (size) => new Int32Array(size));
  for (let id = batchOf.length - 1; id >= 0; id--)
    if (batchOf[id] !== UNUSED) members[batchOf[id]][--sizes[batchOf[id]]] = id;
  return members;
}

export interface Steps extends Batches {
  /** For each step, a hash of its branches on data, and a number for the part of the program that it runs. */
  readonly paths: Int32Array;
  readonly parts: Int32Array;
}

function group(
  trace: Trace,
  uses: Int32Array,
  unrolled: readonly boolean[],
  most: number,
): Steps | undefined {
  const { start, construct, pass, parent, path } = trace.segments;
  const siteOf = trace.siteOf.values;
  const [scopes, batches] = [new Numbering(), new Numbering()];
  const [scopeOf, paths, parts] = Array.from({ length: 3 }, () => new Int32Array(start.length));
  const batchOf = new Int32Array(trace.length);
  const stepOf = new Int32Array(trace.length);
  const apart = new Set<number>();
  let step = 0;
  for (let segment = 0; segment < start.length; segment++) {
    const loop = construct.values[segment];
    const outer = scopeOf[parent.values[segment]];
    const resumed = pass.values[segment] === RESUMED;
    const isApart = pass.values[segment] === APART;
    if (segment > 0 && !isApart) {
      const copy = unrolled[loop] ? pass.values[segment] : 0;
      scopeOf[segment] = resumed ? outer : scopes.of(outer, loop * NARROW + copy);
      if (!unrolled[loop]) parts[++step] = 2 * loop + +resumed;
    }
    paths[step] = Math.imul(paths[step], 961) + path.values[segment];
    const end = segment + 1 < start.length ? start.values[segment + 1] : trace.length;
    const sites = batches.row(scopeOf[segment]);
    for (let id = Math.max(start.values[segment], trace.inputs); id < end; id++) {
      if (uses[id] === 0) batchOf[id] = UNUSED;
      else if (!isApart) batchOf[id] = batches.in(sites, siteOf[id]);
      else {
        batchOf[id] = batches.count++;
        apart.add(id);
      }
      stepOf[id] = step;
    }
    if (batches.count > most) return undefined;
  }
  return { batchOf, stepOf, apart, paths, parts, members: membersOf(batchOf, batches.count) };
}

export function batchBySite(trace: Trace, uses: Int32Array): Steps {
  const counts = countPasses(trace);
  for (const limit of [NARROW, 4, 1]) {
    const unrolled = counts.map((loop, k) => isUnrolled(loop, limit, trace.aroundWholes.has(k)));
    const batches = group(trace, uses, unrolled, limit === 1 ? MAX_BATCHES : MANY_BATCHES);
    if (batches) return batches;
  }
  throw new NotVectorizable("it has too many different operations");
}

/**
 * Splits batches by the way that their pass went at branches on data. Rows that take `y ? a : b` one way then form
 * their own vectors from the start, and nothing has to be gathered. The steps of `recurrences` are left whole.
 */
export function splitByPath(steps: Steps, recurrences: readonly number[]): Batches {
  const { batchOf, stepOf, paths, parts, members } = steps;
  const whole = new Set<number>();
  for (const batch of recurrences) for (const id of members[batch]) whole.add(parts[stepOf[id]]);
  const pathsByPart: number[][] = [];
  const choices = new Int32Array(stepOf[stepOf.length - 1] + 1);
  for (let step = 0; step < choices.length; step++) {
    pathsByPart[parts[step]] ??= [];
    const seen = pathsByPart[parts[step]];
    if (!seen.includes(paths[step]) && seen.length <= MAX_PATHS) seen.push(paths[step]);
    choices[step] = seen.indexOf(paths[step]);
  }
  const splits = pathsByPart.map(({ length }, part) => length > 1 && length <= MAX_PATHS && !whole.has(part));
  if (!splits.includes(true) || members.length > MANY_BATCHES) return steps;
  const batches = new Numbering();
  const split = batchOf.slice();
  for (let batch = 1; batch < members.length; batch++) {
    const [ids, paths] = [members[batch], batches.row(batch)];
    for (let i = 0; i < ids.length; i++) {
      const step = stepOf[ids[i]];
      split[ids[i]] = batches.in(paths, splits[parts[step]] ? choices[step] : 0);
    }
  }
  return { batchOf: split, stepOf, apart: steps.apart, members: membersOf(split, batches.count) };
}

/** The operations of several batches, in order. */
export function membersOfAll({ members }: Batches, batches: readonly number[]): Int32Array {
  if (batches.length === 1) return members[batches[0]];
  const all = new Int32Array(batches.reduce((count, batch) => count + members[batch].length, 0));
  let length = 0;
  for (const batch of batches) {
    all.set(members[batch], length);
    length += members[batch].length;
  }
  return all.sort();
}
