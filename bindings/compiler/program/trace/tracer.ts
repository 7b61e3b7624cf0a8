// Partial evaluation: runs a program on its data, with the input unknown, and records what it does to the input.
// Loops, indices and calls are all followed as they happen, so the trace is straight-line code. Each piece of the
// program is first turned into a closure, which runs several times faster than walking its tree.
import { NARROW } from "../../graph/arrange.js";
import type { ProgramOptions } from "../intrinsics/intrinsic.js";
import type { Bounds, Expression, Program, Statement } from "../program.js";
import { Applications } from "./applications.js";
import { type Completion, FAILURE, REJECTION, Sites, type Target } from "./branches.js";
import { sharedValue } from "./columns.js";
import { expressionTracer, truthOf } from "./expressions.js";
import { loopTracer } from "./loops.js";
import { Cells, EMPTY, elementsOf, fault, known, operandOf, type Value } from "./memory.js";
import { dependent } from "./pass-group.js";
import { AGAIN, type Evaluate, type Execute, type Of, type Plan, Run } from "./run.js";
import { Column, NotVectorizable, type Scalar, Trace, Unknown, unusable } from "./trace.js";

const MAX_CALL_DEPTH = 64;
const MAX_LENGTH = 2 ** 26;

const lengthOf = (value: Value): number =>
  value instanceof Column ? sharedValue(value) : known(value, "an array's length");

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

class Tracer extends Run {
  readonly #bodies: Execute[];
  /** The target of each label's `break` and `continue`, and of the `return` of each open call. */
  readonly #labels = new Map<string, Target>();
  readonly #returns: Target[] = [];
  #constructs = 0;

  constructor(plan: Plan, trace: Trace) {
    super(plan, trace);
    this.#bodies = this.program.functions.map(({ body }) => this.#all(body));
  }

  /** Runs the main function. The target that it ends at holds its result. */
  run(given: Inputs): Target {
    const input = this.memory.allocate(
      Array.from({ length: this.trace.inputs }, (_, id) => given[id] ?? new Unknown(id)),
    );
    const frame = this.#frameFor(0, [input]);
    return this.#bodies[0](frame) ?? { final: true, result: frame.values.at(-1) };
  }

  /** One more cell follows a call's variables, for its result. */
  #frameFor(callee: number, args: Value[]): Cells {
    const { parameters, returns } = this.program.functions[callee];
    const frame = this.memory.allocate([...this.unassigned, returns === "number" ? Number.NaN : EMPTY]);
    for (const [i, variable] of parameters.entries()) this.assign(frame, variable, args[i]);
    return frame;
  }

  #target(jump: "break" | "continue", label: number): Target {
    const key = `${jump} ${label}`;
    if (!this.#labels.has(key)) this.#labels.set(key, {});
    return this.#labels.get(key) as Target;
  }

  #expression(expression: Expression): Evaluate {
    return expressionTracer(this, expression);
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
        const globals = this.program.variables[variable].global ? this.globals : undefined;
        return (frame) => void memory.set(globals ?? frame, variable, value(frame));
      }
      case "allocate": {
        const [length, fill] = [statement.length, statement.fill].map((part) => this.#expression(part));
        return (frame) => {
          const count = lengthOf(length(frame));
          if (!(Number.isInteger(count) && count >= 0 && count <= MAX_LENGTH)) throw fault();
          return void this.assign(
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
          const stored = value(frame);
          let cells = array(frame);
          let at = index(frame);
          if (this.group) [cells, at] = this.group.target(cells, at);
          at = known(at, "an index");
          if (!(cells instanceof Cells && Number.isInteger(at) && at >= 0 && at <= cells.values.length))
            throw fault();
          return void memory.set(cells, at, stored);
        };
      }
      case "if": {
        const test = this.#expression(statement.test);
        const [ifTrue, ifFalse] = [statement.ifTrue, statement.ifFalse].map((side) => this.#all(side));
        const sites = new Sites(trace);
        const defers =
          statement.unless && !this.plan.amongMany ? this.#deferral(statement.unless) : undefined;
        return (frame) => {
          if (defers?.(frame)) return undefined;
          const condition = test(frame);
          const holds = truthOf(condition);
          if (holds === undefined)
            return branches.branch(
              condition as Unknown,
              sites,
              () => ifTrue(frame),
              () => ifFalse(frame),
            );
          trace.noteBranch(holds);
          return holds ? ifTrue(frame) : ifFalse(frame);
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
        return () => (this.plan.amongMany ? SPOILED : FAILURE);
      case "report": {
        if (statement.effect === "print") {
          return () => {
            if (this.plan.options.print) throw new NotVectorizable("it prints");
            return undefined;
          };
        }
        if (statement.effect === "reject" && !this.plan.options.throwRejections) return () => REJECTION;
        return () => (this.plan.amongMany ? SPOILED : FAILURE);
      }
      case "apply":
        return this.#application(statement);
      case "draw": {
        if (!this.plan.amongMany) throw new NotVectorizable("it draws random numbers");
        const args = statement.args.map((arg) => this.#expression(arg));
        const site = trace.addSite("broadcast", args.length, statement.family);
        return (frame) => {
          const [a, b, c] = args.map((arg) => arg(frame) as Scalar);
          return void this.assign(frame, statement.variable, trace.record(site, a, b, c));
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
    const applications = new Applications(statement, this.trace, this.plan.options);
    const expands = this.plan.amongMany || this.plan.expanded.has(statement);
    return (frame) => {
      const { group } = this;
      const arrays = args.map((arg) => arg(frame));
      const wholes = this.trace.operands.size;
      for (const array of arrays) group?.readAll(array);
      const operands = arrays.map(operandOf);
      const varies =
        this.alone &&
        operands.some((list) => Array.isArray(list) && !list.every((value) => group?.isOuter(value)));
      const result = applications.apply(
        operands,
        sizes.map((size) => lengthOf(size(frame))),
        expands || varies,
      );
      if (varies && this.trace.operands.size > wholes) throw dependent();
      if (applications.small >= NARROW) {
        this.plan.expanded.add(statement);
        throw AGAIN;
      }
      if (this.trace.operands.size > wholes) {
        if (this.plan.amongMany) throw new NotVectorizable("it works on whole arrays");
        this.trace.noteWhole(this.scope);
      }
      return void this.assign(frame, statement.variable, this.memory.allocate(result));
    };
  }

  /** Makes a function that sets a value aside to be tested later, if it depends on the input, and says whether it did. */
  #deferral(bounds: Bounds): (frame: Cells) => boolean {
    const evaluate = this.#expression(bounds.value);
    const values: Scalar[] = [];
    return (frame) => {
      const value = evaluate(frame);
      if (!(value instanceof Unknown) || value instanceof Column) return false;
      if (this.group) return this.group.bounded.push([bounds, value]) > 0;
      if (this.alone) return false;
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

  #loop(statement: Of<"loop">): Execute {
    const construct = ++this.#constructs;
    const [end, next] = [this.#target("break", statement.label), this.#target("continue", statement.label)];
    const [pass, update] = [statement.body, statement.update].map((part) => this.#all(part));
    return loopTracer(this, statement, {
      construct,
      end,
      update,
      body: (frame) => this.#scoped(next, pass, frame),
    });
  }

  #call({ callee, variable, args }: Of<"call">): Execute {
    const construct = ++this.#constructs;
    const values = args.map((arg) => this.#expression(arg));
    return (frame) => {
      const [parent, end] = [this.scope, {}];
      const inner = this.#frameFor(
        callee,
        values.map((value) => value(frame)),
      );
      if (this.#returns.length === MAX_CALL_DEPTH)
        throw new NotVectorizable("its calls nest too deeply to trace");
      let completion: Completion;
      this.#returns.push(end);
      try {
        this.enter(construct, 0, parent);
        completion = this.#scoped(end, this.#bodies[callee], inner);
        this.leave(construct, parent);
      } finally {
        this.#returns.pop();
      }
      if (variable !== undefined) this.assign(frame, variable, inner.values.at(-1));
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
  return tracePlan(planFor(program, options, false, amongMany), inputs, outputs);
}

export function planFor(
  program: Program,
  options: ProgramOptions,
  together: boolean,
  amongMany = false,
): Plan {
  return { program, options, together, amongMany, expanded: new Set(), open: new Map() };
}

export function tracePlan(plan: Plan, inputs: number | Inputs, outputs: number): TracedProgram {
  const given: Inputs = typeof inputs === "number" ? new Array(inputs) : inputs;
  for (;;) {
    try {
      return resultsOf(new Tracer(plan, new Trace(given.length)), given, outputs);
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
    if (numbers.includes(null)) throw unusable();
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
