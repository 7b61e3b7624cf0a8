// Writes a program's functions and statements as scalar code. An active number is passed and returned with its tape index.
import * as L from "../../../../assembly/compiler/program/layout";
import {
  type Code,
  type FunctionCode,
  get,
  I32,
  i32,
  join,
  lane,
  OP,
  SIMD,
  simd,
  unsigned,
} from "../../emit/bytes.js";
import { failure } from "../faults.js";
import { type Expression, literal, type Statement, type Type, typeOf } from "../program.js";
import type { Activity } from "./activity.js";
import { CodeWriter, IMAGE, loadWord, type ModuleParts, storeWord } from "./code-writer.js";
import { ExpressionWriter, wasmType } from "./expressions.js";
import type { Host } from "./host.js";
import type { Value } from "./tape.js";

type Of<Kind> = Extract<Statement, { kind: Kind }>;

/** One of the two copies of a program's functions in a module: with a tape, or without. */
export interface Version {
  readonly parts: ModuleParts;
  readonly activity: Activity;
  readonly taped: boolean;
  readonly host: Host;
  /** Whether a call may end in a rejection, after which its caller returns too. */
  readonly rejects: boolean;
  /** The instruction that calls each function. It is filled in last, once the imports have been counted. */
  readonly calls: readonly Code[];
}

function returnsTaped({ parts, activity }: Version, index: number): boolean {
  return activity.functions.has(index) && parts.program.functions[index].returns === "number";
}

/** Calls a function, and returns its result. */
export function writeCall(
  version: Version,
  expressions: ExpressionWriter,
  callee: number,
  args: Value[],
): Value {
  const { w } = expressions;
  const { parameters, returns } = version.parts.program.functions[callee];
  const passed = args.map((arg, i) =>
    join(arg.code, expressions.isTaped(parameters[i]) ? expressions.tapeIndex(arg) : []),
  );
  w.write(join(IMAGE, passed, version.calls[callee]));
  // The results are on the stack, the last on top.
  const index = returnsTaped(version, callee) ? w.word([]) : undefined;
  return { code: get(w.local([], wasmType(returns))), index };
}

/** Makes an array of equal elements. */
export function writeAllocation(
  expressions: ExpressionWriter,
  length: Code,
  type: Type,
  fill: Value,
  place: string,
): Code {
  const { w } = expressions;
  const bits = type === "number" ? join(lane(fill.code, 0), OP.i64FromBits) : join(fill.code, OP.i64FromU32);
  return w.checked(w.runtime("newArray", IMAGE, length, bits, expressions.tapeIndex(fill)), "heap", place);
}

class StatementWriter {
  readonly w: CodeWriter;
  /** The depth of the block that each label's `break` leaves, and of the one that its `continue` leaves. */
  readonly #targets = { break: new Map<number, number>(), continue: new Map<number, number>() };

  constructor(
    readonly version: Version,
    readonly index: number,
    readonly expressions: ExpressionWriter,
  ) {
    this.w = expressions.w;
  }

  all(statements: readonly Statement[]): void {
    for (const statement of statements) {
      this.w.endStatement();
      this.#statement(statement);
    }
  }

  return(value: Value): void {
    const index = returnsTaped(this.version, this.index) ? this.expressions.tapeIndex(value) : [];
    this.w.write(join(value.code, index, OP.return));
  }

  returnNothing(): void {
    this.return({ code: this.expressions.unassigned(this.w.parts.program.functions[this.index].returns) });
  }

  #statement(statement: Statement): void {
    const { w, expressions } = this;
    const { program } = w.parts;
    switch (statement.kind) {
      case "assign":
        expressions.assign(statement.variable, expressions.value(statement.value));
        break;
      case "allocate":
        this.#allocate(statement);
        break;
      case "store":
        this.#store(statement);
        break;
      case "call": {
        this.#countPass(statement.at);
        const args = statement.args.map((arg) => expressions.value(arg));
        const result = writeCall(this.version, expressions, statement.callee, args);
        if (this.version.rejects) w.branch(loadWord(IMAGE, L.REJECTED), () => this.returnNothing());
        if (statement.variable !== undefined) expressions.assign(statement.variable, result);
        break;
      }
      case "if":
        w.branch(
          expressions.test(statement.test),
          () => this.all(statement.ifTrue),
          () => this.all(statement.ifFalse),
        );
        break;
      case "loop":
        this.#loop(statement);
        break;
      case "block":
        this.#block("break", statement.label, () => this.all(statement.body));
        break;
      case "break":
      case "continue":
        w.write(
          join(OP.br, unsigned(w.depth - (this.#targets[statement.kind].get(statement.label) as number))),
        );
        break;
      case "return":
        this.return(expressions.value(statement.value));
        break;
      case "draw": {
        const args = [0, 1, 2, 3].map((i) => this.#double(statement.args[i] ?? literal(0)));
        const drawn = w.runtime(
          "draw",
          i32(w.parts.draws.push({ family: statement.family, count: statement.args.length }) - 1),
          ...args,
        );
        expressions.assign(statement.variable, { code: get(w.local(simd(SIMD.splat, drawn))) });
        break;
      }
      case "apply": {
        const { args, sizes, variable, at } = statement;
        const active = args.map((arg) => this.version.activity.isActive(arg));
        const index = i32(this.version.host.addApplication(statement, active));
        const result = w.runtime("apply", index, IMAGE, this.#list([...args, ...sizes], at));
        expressions.assign(variable, { code: w.checked(result, "heap", program.places[at]) });
        break;
      }
      case "report":
        this.#report(statement);
        break;
      case "fail": {
        const { at, message, refused } = statement;
        w.fail(
          (value) => failure(program.places[at], message, refused && value),
          ...(refused ? [this.#double(refused)] : []),
        );
      }
    }
  }

  /** An array of these values, for JavaScript to read. */
  #list(items: readonly Expression[], at: number): Code {
    const { w, expressions } = this;
    const { program } = w.parts;
    const zero = { code: w.number(0) };
    const list = writeAllocation(expressions, i32(items.length), "number", zero, program.places[at]);
    for (const [i, item] of items.entries())
      expressions.setElement(list, i32(i), typeOf(program, item), expressions.value(item, false), false);
    return list;
  }

  #report(statement: Of<"report">): void {
    const { w } = this;
    const { host } = this.version;
    const { effect, parts, at } = statement;
    if (effect === "reject" && !host.options.throwRejections) {
      w.write(storeWord(IMAGE, L.REJECTED, i32(1)));
      this.returnNothing();
    } else if (effect !== "print" || host.options.print) {
      const values = parts.filter((part) => typeof part !== "string");
      w.write(w.runtime("report", i32(host.addReport(statement)), this.#list(values, at)));
    }
  }

  #double(expression: Expression): Code {
    return lane(this.expressions.value(expression, false).code, 0);
  }

  #block(exit: "break" | "continue", label: number, body: () => void): void {
    this.w.nest(OP.block, () => {
      this.#targets[exit].set(label, this.w.depth);
      body();
    });
  }

  /** Counting turns a loop that never ends into an error. */
  #countPass(place: number): void {
    const { w } = this;
    const left = w.word(join(loadWord(IMAGE, L.PASSES_LEFT), i32(1), OP.i32Sub));
    w.write(storeWord(IMAGE, L.PASSES_LEFT, left));
    w.failIf(join(left, OP.i32Eqz), "passes", w.parts.program.places[place]);
  }

  #loop({ label, test, body, update, at }: Of<"loop">): void {
    const { w } = this;
    this.#block("break", label, () =>
      w.nest(OP.loop, () => {
        w.write(join(this.expressions.test(test), OP.i32Eqz, OP.brIf, 1));
        this.#countPass(at);
        this.#block("continue", label, () => this.all(body));
        this.all(update);
        w.write([OP.br, 0]);
      }),
    );
  }

  #allocate({ variable, length, fill, at }: Of<"allocate">): void {
    const { w, expressions } = this;
    const { program } = w.parts;
    const place = program.places[at];
    const { integer, double, inexact } = expressions.whole(length);
    w.failIf(join(inexact, integer, i32(0), OP.i32LtS, OP.i32Or), "length", place, double);
    const array = writeAllocation(
      expressions,
      integer,
      typeOf(program, fill),
      expressions.value(fill),
      place,
    );
    expressions.assign(variable, { code: array });
  }

  #store(statement: Of<"store">): void {
    const { w, expressions } = this;
    const { program } = w.parts;
    const place = program.places[statement.at];
    const array = expressions.value(statement.array).code;
    w.failIf(join(loadWord(array, L.CAPACITY), i32(0), OP.i32LtS), "readOnly", place);
    const length = w.word(loadWord(array, L.LENGTH));
    const index = expressions.checkedIndex(
      array,
      statement.index,
      join(length, i32(1), OP.i32Add),
      statement.at,
    );
    const value = expressions.value(statement.value);
    w.branch(join(index, length, OP.i32Eq), () =>
      w.checked(w.runtime("extendArray", IMAGE, array), "heap", place),
    );
    expressions.setElement(array, index, typeOf(program, statement.value), value, this.version.taped);
  }
}

export function writeFunction(version: Version, index: number): FunctionCode {
  const { parts, activity } = version;
  const { name, parameters, returns, body } = parts.program.functions[index];
  const signature = {
    parameters: [I32],
    results: [wasmType(returns), ...(returnsTaped(version, index) ? [I32] : [])],
  };
  const w = new CodeWriter(parts, signature);
  const expressions = new ExpressionWriter(w, activity, name);
  const next = (type: number): Code => get(signature.parameters.push(type) - 1);
  const args = parameters.map((variable) => ({
    code: next(wasmType(parts.program.variables[variable].type)),
    index: expressions.isTaped(variable) ? next(I32) : undefined,
  }));
  for (const [i, variable] of parameters.entries()) expressions.assign(variable, args[i]);
  const statements = new StatementWriter(version, index, expressions);
  statements.all(body);
  statements.returnNothing();
  return w.finish();
}
