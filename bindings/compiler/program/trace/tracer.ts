// Partial evaluation: runs a program on its data, with the input unknown, and records what it does to the input.
// Loops, indices and calls are all followed as they happen, so the trace is straight-line code. Each piece of the
// program is first turned into a closure, which runs several times faster than walking its tree.

import { NARROW } from "../../graph/arrange.js";
import { isElementwise } from "../../graph/elementwise.js";
import type { ProgramOptions } from "../intrinsics/intrinsic.js";
import { OPERATIONS } from "../operations.js";
import type { Bounds, Data, Expression, Program, Statement } from "../program.js";
import { Applications } from "./applications.js";
import { Branches, type Completion, FAILURE, REJECTION, Sites, type Target } from "./branches.js";
import { AMBIGUOUS, Cells, Memory, type Value } from "./memory.js";
import { NotVectorizable, type Operand, RESUMED, type Scalar, Trace, Unknown } from "./trace.js";

type Evaluate = (frame: Cells) => Value;
type Execute = (frame: Cells) => Completion;
type Of<Kind> = Extract<Expression | Statement, { kind: Kind }>;

/** Scalar code finds out sooner than a trace that a loop never ends. */
const MAX_PASSES = 2 ** 26;
const MAX_CALL_DEPTH = 64;
const MAX_LENGTH = 2 ** 26;
const EMPTY: Data = [];

/** Scalar code gives the error, if the run really gets this far. */
const fault = (): NotVectorizable => new NotVectorizable("an index or a length may be out of range");

function known(value: Value, what: string): number {
  if (typeof value !== "number") throw new NotVectorizable(`${what} depends on its input`);
  return value;
}

function elementsOf(array: Value): ArrayLike<Value> {
  if (array === AMBIGUOUS) throw new NotVectorizable("which array it uses depends on its input");
  return array instanceof Cells ? array.values : (array as Data);
}

function operandOf(array: Value): Operand {
  const values = elementsOf(array) as Operand;
  if (values instanceof Float64Array) return values;
  return values.every((value) => typeof value === "number") ? Float64Array.from(values) : values.slice();
}

/** Thrown to start again, once a statement has turned out to need another treatment from its first run on. */
const AGAIN = {};

/** A place for each input, which holds its value if that is known. */
type Inputs = readonly (number | undefined)[];

export interface TracedProgram {
  readonly trace: Trace;
  readonly outputs: readonly Scalar[];
  /** Unless this is 0, the program may reach a `fail`. */
  readonly mayFail: Scalar;
  /** The values that each branch marked `unless` has tested. Those branches are left out of `mayFail`. */
  readonly bounded: ReadonlyMap<Bounds, readonly Scalar[]>;
}

/** Where a `fail` goes in a trace of one point among many. Its result is NaN, and it keeps its place among the exits. */
const SPOILED: Target = { final: true, result: Number.NaN };

class Tracer {
  readonly memory = new Memory();
  readonly branches: Branches;
  readonly bounded = new Map<Bounds, Scalar[]>();
  readonly #globals: Cells;
  /** What the variables of a call start as. One more cell follows them, for its result. */
  readonly #unassigned: Value[];
  readonly #bodies: Execute[];
  /** The target of each label's `break` and `continue`, and of the `return` of each open call. */
  readonly #labels = new Map<string, Target>();
  readonly #returns: Target[] = [];
  #constructs = 0;
  #passes = 0;
  /** The segment that began the current pass of a loop, or the current call. */
  #scope = 0;

  constructor(
    readonly program: Program,
    readonly trace: Trace,
    readonly amongMany: boolean,
    readonly options: ProgramOptions,
    /** The intrinsics that are written out where they are small. */
    readonly expanded: Set<Statement>,
  ) {
    this.branches = new Branches(trace, this.memory);
    this.#unassigned = program.variables.map(({ type }) => (type === "number" ? Number.NaN : EMPTY));
    this.#globals = this.memory.allocate(this.#unassigned.slice());
    this.#bodies = program.functions.map(({ body }) => this.#all(body));
  }

  /** Runs the main function. The target that it ends at holds its result. */
  run(given: Inputs): Target {
    const input = this.memory.allocate(
      Array.from({ length: this.trace.inputs }, (_, id) => given[id] ?? new Unknown(id)),
    );
    const frame = this.#frameFor(0, [input]);
    return this.#bodies[0](frame) ?? { final: true, result: frame.values.at(-1) };
  }

  #frameFor(callee: number, args: Value[]): Cells {
    const { parameters, returns } = this.program.functions[callee];
    const frame = this.memory.allocate([...this.#unassigned, returns === "number" ? Number.NaN : EMPTY]);
    for (const [i, variable] of parameters.entries()) this.#assign(frame, variable, args[i]);
    return frame;
  }

  #assign(frame: Cells, variable: number, value: Value): void {
    this.memory.set(this.program.variables[variable].global ? this.#globals : frame, variable, value);
  }

  #target(jump: "break" | "continue", label: number): Target {
    const key = `${jump} ${label}`;
    if (!this.#labels.has(key)) this.#labels.set(key, {});
    return this.#labels.get(key) as Target;
  }

  #expression(expression: Expression): Evaluate {
    switch (expression.kind) {
      case "number":
      case "data": {
        const value = expression.kind === "number" ? expression.value : this.program.data[expression.index];
        return () => value;
      }
      case "variable": {
        const { variable } = expression;
        const globals = this.#globals.values;
        return this.program.variables[variable].global
          ? () => globals[variable]
          : (frame) => frame.values[variable];
      }
      case "length": {
        const array = this.#expression(expression.array);
        return (frame) => elementsOf(array(frame)).length;
      }
      case "element": {
        const [array, index] = [expression.array, expression.index].map((part) => this.#expression(part));
        return (frame) => {
          const value = elementsOf(array(frame))[known(index(frame), "an index")];
          if (value === undefined) throw fault();
          return value;
        };
      }
      case "conditional":
        return this.#conditional(expression);
      case "operation":
        return this.#operation(expression);
    }
  }

  #conditional(expression: Of<"conditional">): Evaluate {
    const { trace } = this;
    const [test, ifTrue, ifFalse] = [expression.test, expression.ifTrue, expression.ifFalse].map((part) =>
      this.#expression(part),
    );
    const site = trace.addSite("select", 3);
    return (frame) => {
      const condition = test(frame);
      if (typeof condition === "number") {
        trace.noteBranch(condition !== 0);
        return condition !== 0 ? ifTrue(frame) : ifFalse(frame);
      }
      const [a, b] = [ifTrue(frame), ifFalse(frame)];
      if (typeof a !== "number" && !(a instanceof Unknown)) return a === b ? a : AMBIGUOUS;
      return trace.record(site, condition as Unknown, a, b as Scalar);
    };
  }

  #operation({ op, args }: Of<"operation">): Evaluate {
    const { trace } = this;
    const compute = OPERATIONS[op];
    const parts = args.map((arg) => this.#expression(arg));
    const [first, second, third] = parts;
    const site = isElementwise(op) ? trace.addSite(op, args.length) : undefined;
    const apply = (frame: Cells): Value => {
      const values = parts.map((part) => part(frame)) as Scalar[];
      if (values.every((value) => typeof value === "number")) return compute(...values);
      return trace.record(site as number, values[0], values[1], values[2], values.slice(3));
    };
    if (parts.length > 3) return apply;
    if (op === "shortcut" && args[2].kind !== "number") {
      // Where data settle whether the faster formula will do, only one of the two is traced.
      return (frame) => {
        const holds = third(frame);
        if (typeof holds !== "number") return apply(frame);
        trace.noteBranch(holds !== 0);
        return holds !== 0 ? second(frame) : first(frame);
      };
    }
    // Counting a loop's passes is a large part of most runs.
    const step = args[1]?.kind === "number" && op === "add" ? args[1].value : undefined;
    if (step !== undefined && site !== undefined) {
      return (frame) => {
        const a = first(frame) as Scalar;
        return typeof a === "number" ? a + step : trace.record(site, a, step);
      };
    }
    return (frame) => {
      const a = first(frame);
      const b = second ? second(frame) : 0;
      const c = third ? third(frame) : 0;
      if (typeof a === "number" && typeof b === "number" && typeof c === "number") return compute(a, b, c);
      if (site === undefined) throw new NotVectorizable(`the operation ${op} depends on its input`);
      return trace.record(site, a as Scalar, b as Scalar, c as Scalar);
    };
  }

  #all(statements: readonly Statement[]): Execute {
    const steps = statements.map((statement) => this.#statement(statement));
    if (steps.length === 1) return steps[0];
    return (frame) => {
      for (let i = 0; i < steps.length; i++) {
        const completion = steps[i](frame);
        if (completion) return completion;
      }
      return undefined;
    };
  }

  #statement(statement: Statement): Execute {
    const { memory, branches, trace } = this;
    switch (statement.kind) {
      case "assign": {
        const value = this.#expression(statement.value);
        const { variable } = statement;
        const globals = this.program.variables[variable].global ? this.#globals : undefined;
        return (frame) => void memory.set(globals ?? frame, variable, value(frame));
      }
      case "allocate": {
        const [length, fill] = [statement.length, statement.fill].map((part) => this.#expression(part));
        return (frame) => {
          const count = known(length(frame), "an array's length");
          if (!(Number.isInteger(count) && count >= 0 && count <= MAX_LENGTH)) throw fault();
          return void this.#assign(
            frame,
            statement.variable,
            memory.allocate(new Array(count).fill(fill(frame))),
          );
        };
      }
      case "store": {
        const [array, index, value] = [statement.array, statement.index, statement.value].map((part) =>
          this.#expression(part),
        );
        return (frame) => {
          const cells = array(frame);
          const at = known(index(frame), "an index");
          if (!(cells instanceof Cells && Number.isInteger(at) && at >= 0 && at <= cells.values.length))
            throw fault();
          return void memory.set(cells, at, value(frame));
        };
      }
      case "if": {
        const test = this.#expression(statement.test);
        const [ifTrue, ifFalse] = [statement.ifTrue, statement.ifFalse].map((side) => this.#all(side));
        const sites = new Sites(trace);
        const defers = statement.unless && !this.amongMany ? this.#deferral(statement.unless) : undefined;
        return (frame) => {
          if (defers?.(frame)) return undefined;
          const condition = test(frame);
          if (typeof condition !== "number")
            return branches.branch(
              condition as Unknown,
              sites,
              () => ifTrue(frame),
              () => ifFalse(frame),
            );
          trace.noteBranch(condition !== 0);
          return condition !== 0 ? ifTrue(frame) : ifFalse(frame);
        };
      }
      case "block": {
        const [end, body] = [this.#target("break", statement.label), this.#all(statement.body)];
        return (frame) => this.#scoped(end, body, frame);
      }
      case "break":
      case "continue": {
        const target = this.#target(statement.kind, statement.label);
        return () => target;
      }
      case "return":
        return this.#return(this.#expression(statement.value));
      case "fail":
        return () => (this.amongMany ? SPOILED : FAILURE);
      case "report": {
        if (statement.effect === "print") {
          return () => {
            if (this.options.print) throw new NotVectorizable("it prints");
            return undefined;
          };
        }
        if (statement.effect === "reject" && !this.options.throwRejections) return () => REJECTION;
        return () => (this.amongMany ? SPOILED : FAILURE);
      }
      case "apply":
        return this.#application(statement);
      case "draw": {
        if (!this.amongMany) throw new NotVectorizable("it draws random numbers");
        const args = statement.args.map((arg) => this.#expression(arg));
        const site = trace.addSite("broadcast", args.length, statement.family);
        return (frame) => {
          const [a, b, c] = args.map((arg) => arg(frame) as Scalar);
          return void this.#assign(frame, statement.variable, trace.record(site, a, b, c));
        };
      }
      case "loop":
        return this.#loop(statement);
      case "call":
        return this.#call(statement);
    }
  }

  #application(statement: Of<"apply">): Execute {
    const [args, sizes] = [statement.args, statement.sizes].map((list) =>
      list.map((part) => this.#expression(part)),
    );
    const applications = new Applications(statement, this.trace, this.options);
    const expands = this.amongMany || this.expanded.has(statement);
    return (frame) => {
      const wholes = this.trace.operands.size;
      const result = applications.apply(
        args.map((arg) => operandOf(arg(frame))),
        sizes.map((size) => known(size(frame), "an array's length")),
        expands,
      );
      if (applications.small >= NARROW) {
        this.expanded.add(statement);
        throw AGAIN;
      }
      if (this.trace.operands.size > wholes) {
        if (this.amongMany) throw new NotVectorizable("it works on whole arrays");
        this.trace.noteWhole(this.#scope);
      }
      return void this.#assign(frame, statement.variable, this.memory.allocate(result));
    };
  }

  /** Makes a function that sets a value aside to be tested later, if it depends on the input, and says whether it did. */
  #deferral(bounds: Bounds): (frame: Cells) => boolean {
    const evaluate = this.#expression(bounds.value);
    const values: Scalar[] = [];
    return (frame) => {
      const value = evaluate(frame);
      if (!(value instanceof Unknown)) return false;
      if (values.length === 0) this.bounded.set(bounds, values);
      if (value !== values.at(-1)) values.push(value);
      return true;
    };
  }

  /** Runs `body`, and takes in the exits from it to `end`. */
  #scoped(end: Target, body: Execute, frame: Cells): Completion {
    const first = this.branches.exits.length;
    const completion = body(frame);
    if (this.branches.exits.length === first) return completion === end ? undefined : completion;
    return this.branches.arrive(end, completion, first);
  }

  #return(value: Evaluate): Execute {
    return (frame) => {
      const result = value(frame);
      const target = this.#returns.at(-1);
      if (target) this.memory.set(frame, frame.values.length - 1, result);
      // The array may still change on the run's other paths.
      return (
        target ?? {
          final: true,
          result: result instanceof Cells ? new Cells(result.values.slice(), 0) : result,
        }
      );
    };
  }

  #enter(construct: number, pass: number, parent: number): void {
    if (++this.#passes > MAX_PASSES) throw new NotVectorizable("its loops are too long to trace");
    this.#scope = this.trace.beginSegment(construct, pass, parent);
  }

  #leave(construct: number, parent: number): void {
    this.trace.beginSegment(construct, RESUMED, parent);
    this.#scope = parent;
  }

  #loop(statement: Of<"loop">): Execute {
    const { branches } = this;
    const construct = ++this.#constructs;
    const [end, next] = [this.#target("break", statement.label), this.#target("continue", statement.label)];
    const test = this.#expression(statement.test);
    const [body, update] = [statement.body, statement.update].map((part) => this.#all(part));
    return (frame) => {
      const parent = this.#scope;
      const first = branches.exits.length;
      let completion: Completion;
      for (let pass = 0; !completion && known(test(frame), "the end of a loop") !== 0; pass++) {
        this.#enter(construct, pass, parent);
        completion = this.#scoped(next, body, frame) ?? update(frame);
        // Tracing every pass that might run would be slower than scalar code, which stops when it can.
        if (branches.waits(first)) throw new NotVectorizable("the end of a loop depends on its input");
      }
      this.#leave(construct, parent);
      return completion === end ? undefined : completion;
    };
  }

  #call({ callee, variable, args }: Of<"call">): Execute {
    const construct = ++this.#constructs;
    const values = args.map((arg) => this.#expression(arg));
    return (frame) => {
      const [parent, end] = [this.#scope, {}];
      const inner = this.#frameFor(
        callee,
        values.map((value) => value(frame)),
      );
      if (this.#returns.push(end) > MAX_CALL_DEPTH)
        throw new NotVectorizable("its calls nest too deeply to trace");
      this.#enter(construct, 0, parent);
      const completion = this.#scoped(end, this.#bodies[callee], inner);
      this.#leave(construct, parent);
      this.#returns.pop();
      if (variable !== undefined) this.#assign(frame, variable, inner.values.at(-1));
      return completion;
    };
  }
}

/**
 * Throws `NotVectorizable` if what the program does depends on its input in a way that `select` cannot express. With
 * `amongMany` the program may draw, and where it fails its outputs are NaN.
 */
export function traceProgram(
  program: Program,
  inputs: number | Inputs,
  outputs: number,
  amongMany = false,
  options: ProgramOptions = {},
): TracedProgram {
  const given: Inputs = typeof inputs === "number" ? new Array(inputs) : inputs;
  for (const expanded = new Set<Statement>(); ; ) {
    try {
      return resultsOf(
        new Tracer(program, new Trace(given.length), amongMany, options, expanded),
        given,
        outputs,
      );
    } catch (error) {
      if (error !== AGAIN) throw error;
    }
  }
}

function resultsOf(tracer: Tracer, given: Inputs, outputs: number): TracedProgram {
  const { program, trace } = tracer;
  const numbersOf = ({ result }: Target): Scalar[] => {
    if (Number.isNaN(result) || result === -Infinity) return new Array(outputs).fill(result);
    const numbers = program.functions[0].returns === "number" ? [result] : Array.from(elementsOf(result));
    if (numbers.length !== outputs) throw fault();
    return numbers as Scalar[];
  };
  const end = tracer.run(given);
  const sites = new Sites(trace);
  // The earliest exit has the last word.
  let results = end === FAILURE ? new Array<Scalar>(outputs).fill(Number.NaN) : numbersOf(end);
  let mayFail: Scalar = end === FAILURE ? 1 : 0;
  const failures: Unknown[] = [];
  for (const [i, { target, condition }] of tracer.branches.exits.reverse().entries()) {
    if (target === FAILURE) failures.push(condition);
    else {
      results = numbersOf(target).map((value, k) => sites.record(i, "select", condition, value, results[k]));
      if (mayFail !== 0) mayFail = sites.record(`failure ${i}`, "select", condition, 0, mayFail);
    }
  }
  for (const [i, condition] of failures.entries()) mayFail = sites.record(i, "add", mayFail, condition);
  return { trace, outputs: results, mayFail, bounded: tracer.bounded };
}
