// Finds what some passes of a loop, traced together, do with the numbers that they carry: add to them, overwrite them,
// or take them through a recurrence. It records the operations that give their results.
import { add, broadcast, sub, sum } from "../../graph/algebra.js";
import { slice } from "../../graph/arrange.js";
import { remake, scan, statesAfter, statesBefore } from "../../graph/compound.js";
import { loopedNodes, mapNodes, type Node } from "../../graph/node.js";
import { type Carries, type Carry, INPUT, Sources, UNROLLED } from "./carries.js";
import { AMBIGUOUS, type ArrayColumn, isScalar, type Value } from "./memory.js";
import { dependent, type PassGroup } from "./pass-group.js";
import { Column, isSame, type Scalar, Unknown } from "./trace.js";

/** The most operations in one pass, each of which becomes code. */
const MAX_OPERATIONS = 3000;

export interface Term {
  readonly value: Scalar;
  readonly sign: 1 | -1;
}

export class Totals {
  /** What each pass adds to the carries that it only adds to. */
  readonly terms = new Map<Carry, Term[]>();
  /** The carries of the one recurrence, if there is one. */
  readonly recurrence: readonly Carry[];
  readonly #sources: Sources;

  /** `results` are what the loop needs of each pass besides. Throws if the carries have no vector form. */
  constructor(
    readonly group: PassGroup,
    readonly carries: Carries,
    results: readonly Value[],
  ) {
    const { trace } = group.run;
    const sources = new Sources(trace, group.start, carries.all, group.unrolled);
    this.#sources = sources;
    const unrolled = group.unrolled.reduce((count, [from, to]) => count + to - from, 0);
    if (trace.length - group.start - unrolled > MAX_OPERATIONS) throw dependent();
    let needed = sources.ofAll(results);
    for (const carry of carries.all) {
      const terms = this.#termsOf(carry);
      if (terms) {
        this.terms.set(carry, terms);
        needed |= sources.ofAll(terms.map(({ value }) => value));
      } else if (isScalar(carry.first) && !Number.isNaN(carry.first) && this.#feedsItself(carry))
        needed |= sources.of(carry.value);
    }
    needed = sources.closure(needed);
    this.recurrence = sources.carriesIn(needed);
    if (needed & UNROLLED) throw dependent();
    if (this.recurrence.length > 0) this.#checkRecurrence();
    for (const carry of this.recurrence) this.terms.delete(carry);
  }

  #feedsItself({ value, next }: Carry): boolean {
    return (this.#sources.closure(this.#sources.of(next)) & this.#sources.of(value)) !== 0n;
  }

  /**
   * Carries that do not all depend on each other do better pass by pass, where each cycle gets its own scan. A
   * recurrence on data alone must stay known.
   */
  #checkRecurrence(): void {
    const sources = this.#sources;
    const all = sources.ofAll(this.recurrence.map(({ value }) => value));
    const firsts = sources.ofAll(this.recurrence.map(({ first }) => first));
    for (const { first, next } of this.recurrence) {
      const bits = sources.closure(sources.of(next));
      if (!isScalar(first) || (bits & all) !== all || !((bits | firsts) & INPUT)) throw dependent();
    }
  }

  #termsOf({ value, next }: Carry): Term[] | undefined {
    const { trace } = this.group.run;
    const own = this.#sources.of(value);
    const terms: Term[] = [];
    for (let rest = next; !isSame(rest, value); ) {
      if (!(this.#sources.of(rest) & own)) return undefined;
      const { id } = rest as Unknown;
      const op = trace.opOf(id);
      if (op !== "add" && op !== "sub") return undefined;
      const args = [0, 1].map((which) => trace.argOf(id, which));
      const [earlier, term] = op === "add" && this.#sources.of(args[1]) & own ? args.reverse() : args;
      // A total that a long inner loop adds to has as many terms.
      if (this.#sources.of(term) & own || this.group.unrolled.some(([from, to]) => id >= from && id < to))
        return undefined;
      terms.push({ value: term, sign: op === "add" ? 1 : -1 });
      rest = earlier;
    }
    return terms.reverse();
  }

  /** Records an operation on the vectors of `values`, each with a value for every pass. It has `length` results. */
  over(values: readonly Scalar[], finish: (vectors: Node[]) => Node, length = 1): Unknown {
    const { count, run } = this.group;
    const recurrence = this.#sources.carriesIn(this.#sources.ofAll(values)).length > 0 ? this.recurrence : [];
    const parts = (["value", "first", "next"] as const).map((part) => recurrence.map((carry) => carry[part]));
    const operands = [...parts.flat(), ...values].map((value) => [value as Scalar]);
    const build = (nodes: readonly Node[]): Node => {
      const [carries, firsts, nexts] = [0, 1, 2].map((k) =>
        nodes.slice(k * parts[0].length, (k + 1) * parts[0].length),
      );
      const own = nodes.slice(3 * carries.length);
      const vectors = carries.length > 0 ? own.map(history(carries, firsts, nexts, own)) : own;
      return finish(vectors.map((node) => broadcast(node, count)));
    };
    return run.trace.derive(operands, build, length);
  }

  /** The sum of the terms over the passes. */
  sum(terms: readonly Term[]): Unknown {
    return this.over(
      terms.map(({ value }) => value),
      (vectors) =>
        vectors.reduce(
          (total, vector, k) => (terms[k].sign > 0 ? add : sub)(total, sum(vector)),
          vectors[0].graph.constant(0),
        ),
    );
  }

  /** What a carry of the recurrence ends as. */
  last(carry: Carry): Value {
    if (!this.recurrence.includes(carry)) return AMBIGUOUS;
    return this.over([carry.next as Scalar], ([vector]) => slice(vector, vector.length - 1, 1));
  }

  /** A value in each of the passes. */
  each(value: Value): ArrayLike<Value> {
    const { count, gathered, run } = this.group;
    if (value instanceof Column) return value.values;
    if (this.group.isOuter(value)) return new Array(count).fill(value);
    if (!(value instanceof Unknown)) return (value as ArrayColumn).arrays;
    return (
      gathered.get(value.id) ??
      run.trace.picks(
        this.over([value], ([vector]) => vector, count),
        count,
      )
    );
  }
}

/** Runs a recurrence, and returns a function from `roots`, which are inside its loop, to their values at every step. */
function history(carries: Node[], firsts: Node[], nexts: Node[], roots: Node[]): (node: Node) => Node {
  const finished = scan(carries, firsts, nexts);
  const replayed = mapNodes<Node>(loopedNodes(roots), (node, resultOf) => {
    if (carries.includes(node)) return statesBefore(finished, carries.indexOf(node));
    if (nexts.includes(node)) return statesAfter(finished, nexts.indexOf(node));
    return remake(
      node,
      node.args.map((arg) => resultOf(arg) ?? arg),
    );
  });
  return (node) => replayed(node) ?? node;
}
