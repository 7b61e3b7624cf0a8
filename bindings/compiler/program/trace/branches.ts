// If-conversion: traces both sides of a branch on the input, and joins what they leave by `select`.
//
// One side is traced first, undone, and kept as an exit: a jump, under a condition, to some later point with its own
// changes. That point is the end of the `if`, or wherever the side's `break`, `continue` or `return` goes. The run
// carries on with the other side, and takes each exit in when it reaches the exit's target.
import type { ElementwiseOp } from "../../graph/elementwise.js";
import { AMBIGUOUS, isScalar, type Mark, type Memory, type Snapshot, type Value } from "./memory.js";
import { isSame, NotVectorizable, type Scalar, type Trace, Unknown, unusable } from "./trace.js";

/** Where a jump goes. It is compared by identity. */
export interface Target {
  /** For the end of the program: it needs nothing of the memory, only `result`. */
  readonly final?: boolean;
  readonly result?: Value;
}

/** A statement gives the target that it jumps to, or nothing if the run goes on after it. */
export type Completion = Target | undefined;

export const FAILURE: Target = { final: true };
export const REJECTION: Target = { final: true, result: -Infinity };

export interface Exit {
  readonly target: Target;
  /** 0, or above 0. It counts only if no earlier exit is taken. */
  readonly condition: Unknown;
  /** The memory at the exit is that at `mark`, with `changes`. */
  readonly state?: { readonly mark: Mark; readonly changes: Snapshot };
  readonly sites: Sites;
}

/** Past this many, the `select`s of one join share a site. */
const DISTINCT_SELECTS = 32;
const MAX_EXITS = 64;
/** The most terms in `total += a; total += b; ...` that are moved into a `select`. */
const MAX_TERMS = 8;
const COMPARISONS: readonly ElementwiseOp[] = ["lt", "le", "eq", "ne"];

/** The sites of the operations that joining one branch adds to the trace. */
export class Sites {
  readonly #sites = new Map<string, number>();

  constructor(readonly trace: Trace) {}

  record(role: string | number, op: ElementwiseOp, ...args: Scalar[]): Unknown {
    const key = `${role} ${op}`;
    const site = this.#sites.get(key) ?? this.trace.addSite(op, args.length);
    this.#sites.set(key, site);
    return this.trace.record(site, args[0], args[1], args[2]);
  }
}

export class Branches {
  /** In order of priority. */
  readonly exits: Exit[] = [];
  /** The first exit that belongs to the side being traced. */
  #first = 0;
  #openSides = 0;
  /** The conditions of the sides being traced. */
  readonly #conditions: Unknown[] = [];

  constructor(
    readonly trace: Trace,
    readonly memory: Memory,
  ) {}

  /** Whether an exit that needs the memory is waiting, among those from `first` on. */
  waits(first: number): boolean {
    for (let i = first; i < this.exits.length; i++) if (this.exits[i].state) return true;
    return false;
  }

  branch(test: Unknown, sites: Sites, ifTrue: () => Completion, ifFalse: () => Completion): Completion {
    const { memory, exits } = this;
    if (!test) throw unusable();
    const condition = COMPARISONS.includes(this.trace.opOf(test.id))
      ? test
      : sites.record("test", "ne", test, 0);
    const end: Target = {};
    const [outer, mark] = [this.#first, memory.mark()];
    this.#first = exits.length;
    this.#openSides++;
    this.#conditions.push(condition);
    const target = ifTrue() ?? end;
    this.#conditions.pop();
    const own: Exit = {
      target,
      condition,
      sites,
      state: target.final ? undefined : { mark, changes: memory.since(mark) },
    };
    // Exits from inside the side are taken only if the side is, and their marks are about to be undone.
    const inner = exits.splice(this.#first).map((exit, i): Exit => {
      this.#restore(exit);
      const state = exit.state && { mark, changes: memory.since(mark) };
      return {
        ...exit,
        state,
        condition: sites.record(`within ${i}`, "select", condition, exit.condition, 0),
      };
    });
    memory.undo(mark);
    this.#first = outer;
    this.#openSides--;
    const first = exits.length;
    for (const exit of [...inner, own]) this.add(exit);
    this.#trimLog();
    return this.arrive(end, ifFalse(), first);
  }

  /**
   * Takes in the exits to `target`, from the one numbered `first` on. The run has reached the target, or is jumping past
   * it. Returns where the run goes next.
   */
  arrive(target: Target, completion: Completion, first: number): Completion {
    const { exits } = this;
    let onward = completion === target ? undefined : completion;
    for (let i = exits.length - 1; i >= first; i--) {
      const exit = exits[i];
      if (exit.target !== target) continue;
      const { condition, sites } = exit;
      const later = exits.splice(i).slice(1);
      for (const [k, other] of later.entries())
        this.add({
          ...other,
          condition: sites.record(`unless ${k}`, "select", condition, 0, other.condition),
        });
      if (onward) {
        // The run is going further than the exit, so the two change places.
        const mark = this.memory.mark();
        const state = onward.final ? undefined : { mark, changes: this.memory.since(mark) };
        this.add({ target: onward, state, sites, condition: sites.record("not", "eq", condition, 0) });
        this.#restore(exit);
        onward = undefined;
      } else this.#join(exit);
    }
    if (this.memory.logging) this.#trimLog();
    return onward;
  }

  /** Does `work`, and then undoes what it did to the memory. Its exits are its own, and are dropped with it. */
  aside<Result>(work: (mark: Mark, exits: () => Exit[]) => Result): Result {
    const { memory, exits } = this;
    const [outer, sides, conditions] = [this.#first, this.#openSides++, this.#conditions.length];
    const [first, mark] = [exits.length, memory.mark()];
    this.#first = first;
    try {
      return work(mark, () => exits.slice(first));
    } finally {
      memory.undo(mark);
      [this.#first, this.#openSides, this.#conditions.length, exits.length] = [
        outer,
        sides,
        conditions,
        first,
      ];
      this.#trimLog();
    }
  }

  /** `value` if the run comes to this point, and otherwise 0. */
  whereReached(value: Scalar): Scalar {
    const sites = new Sites(this.trace);
    let result = value;
    for (const condition of this.#conditions) result = sites.record("", "select", condition, result, 0);
    for (const { condition } of this.exits) result = sites.record("", "select", condition, 0, result);
    return result;
  }

  #trimLog(): void {
    if (this.#openSides === 0 && !this.waits(0)) this.memory.stopLogging();
  }

  /** Equal exits from the program become one, whose condition is a sum. A check inside a loop then stays a vector. */
  add(exit: Exit): void {
    const { exits } = this;
    const fails = exit.target === FAILURE;
    // A possible failure is settled later by running the program again, so its place in the order does not matter.
    let i = exits.length - 1;
    while (i >= this.#first && !exits[i].state && (exits[i].target === FAILURE) !== fails) i--;
    const last = i >= this.#first ? exits[i] : undefined;
    if (last && !last.state && !exit.state && isSame(last.target.result, exit.target.result)) {
      exits[i] = { ...last, condition: exit.sites.record("or", "add", last.condition, exit.condition) };
    } else if (exits.push(exit) > MAX_EXITS)
      throw new NotVectorizable("it has many early returns that depend on its input");
  }

  #restore({ state }: Exit): void {
    if (!state) return;
    this.memory.write(this.memory.before(state.mark));
    this.memory.write(state.changes);
  }

  #join({ condition, sites, state }: Exit): void {
    if (!state) return;
    const { memory } = this;
    const before = memory.before(state.mark);
    state.changes.each((cells, index) => {
      if (!before.has(cells, index)) before.set(cells, index, cells.values[index]);
    });
    let count = 0;
    before.each((cells, index, old) => {
      const taken = state.changes.has(cells, index) ? state.changes.get(cells, index) : old;
      const current = cells.values[index];
      const role = Math.min(count++, DISTINCT_SELECTS);
      if (isSame(taken, current)) return;
      if (taken === undefined || current === undefined)
        throw new NotVectorizable("an array's length depends on its input");
      if (!isScalar(taken) || !isScalar(current)) {
        memory.set(cells, index, AMBIGUOUS);
        return;
      }
      // Both sides often add to a total. Choosing between what they add keeps the total a plain sum.
      const [a, b] = [taken, current].map((value, side) => this.#added(value, old, sites, `${role} ${side}`));
      const joined =
        a === undefined || b === undefined
          ? sites.record(role, "select", condition, taken, current)
          : sites.record(
              role,
              "add",
              old as Unknown,
              sites.record(`${role} terms`, "select", condition, a, b),
            );
      memory.set(cells, index, joined);
    });
  }

  /** What has been added to `old` to give `value`, if that is all that happened. */
  #added(value: Scalar, old: Value, sites: Sites, role: string, depth = 0): Scalar | undefined {
    if (!(old instanceof Unknown && value instanceof Unknown)) return undefined;
    if (value.id === old.id) return 0;
    if (value.id < Math.max(old.id, 0)) return undefined;
    const op = this.trace.opOf(value.id);
    if (depth === MAX_TERMS || (op !== "add" && op !== "sub")) return undefined;
    const earlier = this.#added(this.trace.argOf(value.id, 0), old, sites, role, depth + 1);
    if (earlier === undefined) return undefined;
    const term = this.trace.argOf(value.id, 1);
    return earlier === 0 && op === "add" ? term : sites.record(`${role} ${depth}`, op, earlier, term);
  }
}
