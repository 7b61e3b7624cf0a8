// Writes a program's variables and expressions as scalar code.
import * as L from "../../../../assembly/compiler/program/layout";
import {
  at,
  type Code,
  F64,
  get,
  I32,
  i32,
  join,
  lane,
  OP,
  SIMD,
  set,
  simd,
  V128,
} from "../../emit/bytes.js";
import { type Expression, type Type, typeOf } from "../program.js";
import type { Activity } from "./activity.js";
import { type CodeWriter, IMAGE, loadWord, storeWord } from "./code-writer.js";
import { writeOperation } from "./operation-code.js";
import { tapeIndex, type Value } from "./tape.js";

type Of<Kind> = Extract<Expression, { kind: Kind }>;

export const wasmType = (type: Type): number => (type === "number" ? V128 : I32);

/** The address of element `index` of the elements (shift 3) or the tape indices (shift 2) of an array. */
function cell(array: Code, field: number, index: Code): Code {
  return join(loadWord(array, field), index, i32(field === L.ELEMENTS ? 3 : 2), OP.i32Shl, OP.i32Add);
}

function load(type: Type, address: Code, offset: number): Code {
  return type === "number" ? join(simd(SIMD.loadSplat, address), at(offset)) : loadWord(address, offset);
}

function store(type: Type, address: Code, offset: number, value: Code): Code {
  if (type === "array") return storeWord(address, offset, value);
  return join(simd(SIMD.storeLane, address, value), at(offset), 0);
}

/** Where a global's tape index lies, after its value. */
const GLOBAL_INDEX = 8;

export class ExpressionWriter {
  /** The local that holds each variable, and the one for its tape index if it is an active number. */
  readonly #locals = new Map<number, { value: number; index?: number }>();

  /** `name` is that of the function, for errors. */
  constructor(
    readonly w: CodeWriter,
    readonly activity: Activity,
    readonly name: string,
  ) {}

  /** Whether a variable comes with a tape index. */
  isTaped(variable: number): boolean {
    return (
      this.activity.variables.has(variable) && this.w.parts.program.variables[variable].type === "number"
    );
  }

  /** What a variable holds before it is assigned. */
  unassigned(type: Type): Code {
    return type === "number"
      ? this.w.number(Number.NaN)
      : join(IMAGE, i32(this.w.parts.image.array()), OP.i32Add);
  }

  tapeIndex(value: Value): Code {
    return tapeIndex(this.w, value, this.name);
  }

  assign(variable: number, value: Value): void {
    const { w } = this;
    // The partial derivatives may read the variable's old value, so they are recorded first.
    const index = this.isTaped(variable) ? this.tapeIndex(value) : undefined;
    const offset = w.parts.globals.get(variable);
    if (offset === undefined) {
      const locals = this.#localsOf(variable);
      w.write(set(locals.value, value.code));
      if (index) w.write(set(locals.index as number, index));
    } else {
      w.write(store(w.parts.program.variables[variable].type, IMAGE, offset, value.code));
      if (index) w.write(storeWord(IMAGE, offset + GLOBAL_INDEX, index));
    }
  }

  /** Sets an element, whose index has been checked. With `taped`, a number's tape index is kept too. */
  setElement(array: Code, index: Code, type: Type, value: Value, taped: boolean): void {
    const { w } = this;
    if (taped && type === "number") {
      const recorded = this.tapeIndex(value);
      w.write(storeWord(cell(array, L.INDICES, index), 0, recorded));
    }
    w.write(store(type, cell(array, L.ELEMENTS, index), 0, value.code));
  }

  /** Code that leaves 1 if the test holds, and 0 if not. */
  test(expression: Expression): Code {
    return join(lane(this.value(expression, false).code, 0), lane(this.w.number(0), 0), OP.f64Ne);
  }

  /** A number as a 32-bit integer, with the double itself and code that tells whether the two differ. */
  whole(expression: Expression): { integer: Code; double: Code; inexact: Code } {
    const double = get(this.w.local(lane(this.value(expression, false).code, 0), F64));
    const integer = this.w.word(join(double, OP.saturating, OP.saturatedI32FromF64));
    return { integer, double, inexact: join(integer, OP.f64FromI32, double, OP.f64Ne) };
  }

  /** An index below `limit`. A negative one is huge when read as unsigned, so one comparison checks both ends. */
  checkedIndex(array: Code, expression: Expression, limit: Code, place: number): Code {
    const { integer, double, inexact } = this.whole(expression);
    const outside = join(inexact, integer, limit, OP.i32GeU, OP.i32Or);
    const length = join(loadWord(array, L.LENGTH), OP.f64FromU32);
    this.w.failIf(outside, "index", this.w.parts.program.places[place], double, length);
    return integer;
  }

  /** Without `derivatives`, the result is treated as passive. */
  value(expression: Expression, derivatives = true): Value {
    const { w } = this;
    const { program, image } = w.parts;
    const type = typeOf(program, expression);
    const taped = derivatives && type === "number" && this.activity.isActive(expression);
    switch (expression.kind) {
      case "number":
        return { code: w.number(expression.value) };
      case "data":
        return { code: join(IMAGE, i32(image.array(program.data[expression.index])), OP.i32Add) };
      case "length": {
        const length = loadWord(this.value(expression.array).code, L.LENGTH);
        return { code: get(w.local(simd(SIMD.splat, join(length, OP.f64FromU32)))) };
      }
      case "variable":
        return this.#variable(expression.variable, type, taped);
      case "element": {
        const array = this.value(expression.array).code;
        const index = this.checkedIndex(array, expression.index, loadWord(array, L.LENGTH), expression.at);
        return {
          code: get(w.local(load(type, cell(array, L.ELEMENTS, index), 0), wasmType(type))),
          index: taped ? w.word(loadWord(cell(array, L.INDICES, index), 0)) : undefined,
        };
      }
      case "conditional":
        return this.#conditional(expression, type, taped);
      case "operation":
        // Scalar code has nothing to take over from a shortcut that fails, so it takes none.
        if (expression.op === "shortcut") return this.value(expression.args[0], derivatives);
        return this.#operation(expression, taped);
    }
  }

  #localsOf(variable: number): { value: number; index?: number } {
    const { w } = this;
    let locals = this.#locals.get(variable);
    if (!locals) {
      const { type } = w.parts.program.variables[variable];
      locals = {
        value: w.declare(wasmType(type)),
        index: this.isTaped(variable) ? w.declare(I32) : undefined,
      };
      w.writeFirst(set(locals.value, this.unassigned(type)));
      this.#locals.set(variable, locals);
    }
    return locals;
  }

  #variable(variable: number, type: Type, taped: boolean): Value {
    const offset = this.w.parts.globals.get(variable);
    if (offset === undefined) {
      const { value, index } = this.#localsOf(variable);
      return { code: get(value), index: taped ? get(index as number) : undefined };
    }
    return {
      code: get(this.w.local(load(type, IMAGE, offset), wasmType(type))),
      index: taped ? this.w.word(loadWord(IMAGE, offset + GLOBAL_INDEX)) : undefined,
    };
  }

  #conditional({ test, ifTrue, ifFalse }: Of<"conditional">, type: Type, taped: boolean): Value {
    const { w } = this;
    const result = w.temporary(wasmType(type));
    const index = taped ? w.temporary(I32) : undefined;
    const side = (expression: Expression) => (): void => {
      const value = this.value(expression, taped);
      if (index !== undefined) w.write(set(index, this.tapeIndex(value)));
      w.write(set(result, value.code));
    };
    w.branch(this.test(test), side(ifTrue), side(ifFalse));
    return { code: get(result), index: index === undefined ? undefined : get(index) };
  }

  #operation({ op, args }: Of<"operation">, taped: boolean): Value {
    const values = args.map((arg) => this.value(arg, taped));
    const { result, partials } = writeOperation(
      this.w,
      op,
      values.map(({ code }) => code),
      args.map((arg) => (arg.kind === "number" ? arg.value : undefined)),
      values.map(({ index, operands }) => !!(index || operands)),
    );
    const operands = partials.map(({ which, partial }) => ({ value: values[which], partial }));
    return { code: result, operands: operands.length > 0 ? operands : undefined };
  }
}
