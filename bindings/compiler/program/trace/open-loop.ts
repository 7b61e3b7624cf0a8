// A loop whose end depends on the input, such as Newton's method run to a tolerance. One pass is traced as a function
// of the pass before, and the rest of the program stays vector code. See intrinsics/iteration.ts for how it runs.
import { NARROW, slice } from "../../graph/arrange.js";
import { iterate } from "../intrinsics/iteration.js";
import { type Expression, forEachStatement, literal, operation, type Statement } from "../program.js";
import { type CarriedCell, Carries, type Carry, Sources } from "./carries.js";
import { AMBIGUOUS, type Cells, isScalar, Snapshot, type Value } from "./memory.js";
import { Slot } from "./pass-group.js";
import type { Execute, Of, Plan, Run } from "./run.js";
import { NotVectorizable, type Scalar } from "./trace.js";

/** The most operations in a pass, each of which becomes code. */
const MAX_OPERATIONS = 1000;

const unsuited = (): NotVectorizable => new NotVectorizable("the end of a loop depends on its input");

/** The statements, with each list of them that they hold passed through `change`. */
function mapLists(
  list: readonly Statement[],
  change: (list: readonly Statement[]) => readonly Statement[],
): readonly Statement[] {
  const mapped = change(list).map((statement): Statement => {
    const keys =
      statement.kind === "if" ? ["ifTrue", "ifFalse"] : ["body", "update"].filter((key) => key in statement);
    const lists = keys.map((key) => [key, mapLists(Reflect.get(statement, key), change)] as const);
    const isSame = lists.every(([key, own]) => own === Reflect.get(statement, key));
    return isSame ? statement : { ...statement, ...Object.fromEntries(lists) };
  });
  return mapped.length === list.length && mapped.every((statement, i) => statement === list[i])
    ? list
    : mapped;
}

/**
 * Rewrites a loop so that a pass always runs to its end, and leaves in one variable whether another follows. A jump
 * out of the loop becomes a note of which it was, and is made after the loop.
 */
export function withOpenLoop(plan: Plan, loop: Of<"loop">): void {
  const { program } = plan;
  const [going, exit] = [0, 1].map((k) => program.variables.length + k);
  // A front end's labels are not negative.
  const [label, rest] = [-going, -exit];
  const read = (variable: number): Expression => ({ kind: "variable", variable });
  const assign = (variable: number, value: Expression): Statement => ({ kind: "assign", variable, value });
  const inner = new Set([loop.label]);
  let ends = loop.test.kind !== "number" || loop.test.value === 0;
  forEachStatement([loop], (statement) => {
    if (statement.kind === "break" && statement.label === loop.label) ends = true;
    if (statement.kind === "loop" || statement.kind === "block") inner.add(statement.label);
  });
  const leaves = (statement: Statement): boolean =>
    statement.kind === "break" || statement.kind === "continue"
      ? !inner.has(statement.label)
      : ["return", "fail"].includes(statement.kind) ||
        (statement.kind === "report" && statement.effect !== "print");
  const exits: (readonly Statement[])[] = [];
  const redirect = (list: readonly Statement[]): readonly Statement[] => {
    const end = list.findIndex(leaves);
    if (end < 0) {
      const isNext = (each: Statement): boolean => each.kind === "continue" && each.label === loop.label;
      return list.map((each) => (isNext(each) ? { kind: "break", label: rest } : each));
    }
    // What is assigned on the way out, such as a function's result, then need not be carried from pass to pass.
    let start = end;
    while (list[start - 1]?.kind === "assign") start--;
    const note = assign(exit, literal(exits.push(list.slice(start, end + 1))));
    return [...redirect(list.slice(0, start)), note, { kind: "break", label: loop.label }];
  };
  const [body, update] = [loop.body, loop.update].map((list) => mapLists(list, redirect));
  const pass: Statement[] = [{ kind: "block", label: rest, body }, ...update, assign(going, loop.test)];
  const after = exits.flatMap((ifTrue, k): readonly Statement[] =>
    ends || k < exits.length - 1
      ? [{ kind: "if", test: operation("eq", read(exit), k + 1), ifTrue, ifFalse: [] }]
      : ifTrue,
  );
  const first = assign(going, loop.test);
  const rewritten: Statement[] = [
    assign(exit, literal(0)),
    first,
    {
      ...loop,
      label,
      test: read(going),
      body: [assign(going, literal(0)), { kind: "block", label: loop.label, body: pass }],
      update: [],
    },
    ...after,
  ];
  const replace = (list: readonly Statement[]): readonly Statement[] =>
    list.flatMap((statement) => (statement === loop ? rewritten : [statement]));
  plan.open.set(label, first);
  plan.program = {
    ...program,
    functions: program.functions.map((each) => ({ ...each, body: mapLists(each.body, replace) })),
    variables: [...program.variables, { name: "going", type: "number" }, { name: "exit", type: "number" }],
  };
}

/** The variables that are read anywhere but in `skipped`. */
function variablesRead(part: unknown, skipped: readonly unknown[], found = new Set<number>()): Set<number> {
  if (typeof part !== "object" || part === null || skipped.includes(part)) return found;
  if ((part as Expression).kind === "variable") return found.add((part as Of<"variable">).variable);
  for (const [key, child] of Object.entries(part))
    if (key !== "program") variablesRead(child, skipped, found);
  return found;
}

export class OpenLoop {
  #readOutside: Set<number> | undefined;
  #runs = 0;

  /** `statement` is in the form that `withOpenLoop` gives. */
  constructor(
    readonly run: Run,
    readonly statement: Of<"loop">,
    readonly body: Execute,
  ) {}

  /** Traces the passes that remain, once the loop's test has come to depend on the input. */
  trace(frame: Cells): void {
    const { run } = this;
    // Each run becomes code of its own.
    if (run.longLoops > 0 || (!run.group && ++this.#runs > NARROW)) throw unsuited();
    if (!run.group) run.trace.callsOutBecause = unsuited().reason;
    run.apart(() => {
      const changed = new Snapshot();
      const count = run.group?.count ?? 1;
      for (let start = run.trace.length; ; start = run.trace.length) {
        const carries = this.#tracePass(frame, changed, count);
        if (run.trace.length - start > MAX_OPERATIONS) throw unsuited();
        if (carries) return this.#record(frame, carries, new Sources(run.trace, start, carries.all), count);
      }
    });
    run.trace.noteWhole(run.scope);
  }

  /** Returns nothing if the pass changed more than `changed` held. */
  #tracePass(frame: Cells, changed: Snapshot, count: number): Carries | undefined {
    const { run } = this;
    const { memory } = run;
    return run.branches.aside((_, exits) => {
      const carries = new Carries(run, changed, count, false);
      const begun = memory.mark();
      const bounded = run.group?.bounded.length;
      if (this.body(frame) || exits().length > 0 || bounded !== run.group?.bounded.length) throw unsuited();
      const before = memory.before(begun);
      if ([...before.byCells.keys()].some((cells) => cells instanceof Slot)) throw unsuited();
      return carries.finish(before, begun.clock) ? carries : undefined;
    });
  }

  #record(frame: Cells, carries: Carries, sources: Sources, count: number): void {
    const { run, statement } = this;
    const { trace, memory, program } = run;
    this.#readOutside ??= variablesRead(program.functions, [statement, run.plan.open.get(statement.label)]);
    const readOutside = this.#readOutside;
    const { variable } = statement.test as Of<"variable">;
    const cells = carries.cells.filter(({ carries }) => carries.length === 1);
    const [going] = (cells.find((cell) => cell.cells === frame && cell.index === variable) as CarriedCell)
      .carries;
    const isWhole = ({ first, next }: Carry): boolean => isScalar(first) && isScalar(next);
    const results = cells
      .filter((cell) => (cell.cells !== frame && cell.cells !== run.globals) || readOutside.has(cell.index))
      .map((cell) => cell.carries[0])
      .filter(isWhole);
    const roots = [...results, going].map(({ value }) => value);
    const others = sources.carriesIn(sources.closure(sources.ofAll(roots)));
    const state = [...new Set([...results, going, ...others])];
    if (!state.every(isWhole)) throw unsuited();

    // A row that does not reach the loop must not run it, since it might never end.
    const enters = run.branches.whereReached(going.first as Scalar);
    const firsts = state.map((carry) => (carry === going ? enters : carry.first));
    const operands = [...state.map(({ value }) => value), ...firsts, ...state.map(({ next }) => next)];
    const place = program.places[statement.at];
    const all = trace.derive(
      operands.map((value) => [value as Scalar]),
      (nodes) => {
        const [own, first, next] = [0, 1, 2].map((k) =>
          nodes.slice(k * state.length, (k + 1) * state.length),
        );
        const node = iterate({ carries: own, firsts: first, nexts: next, results: results.length, place });
        if (!node) throw unsuited();
        return node;
      },
    );
    for (const cell of carries.cells) {
      const k = results.indexOf(cell.carries[0]);
      const value: Value =
        k < 0 ? AMBIGUOUS : trace.derive([[all]], ([node]) => slice(node, k * count, count));
      memory.set(cell.cells, cell.index, value);
    }
  }
}
