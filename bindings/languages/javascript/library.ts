// Gives a meaning to the names that a function may use without declaring them: `Math`, `Array` and the like.

import type { OPERATIONS, Operation } from "../../compiler/program/operations.js";
import { literal } from "../../compiler/program/program.js";
import { compiledOf } from "../../distributions/density/compiled.js";
import { Distribution } from "../../distributions/distribution.js";
import { call } from "./calls.js";
import type { CompiledProgram } from "./compiled-program.js";
import { exportedFunction, type Factory, outsideDistribution } from "./distributions.js";
import { LIBRARY_FUNCTIONS, LIBRARY_HELPERS } from "./library-prelude.js";
import { arrayShapeOf, nameOf, newArray, newList, placeIn, read, STORAGE } from "./objects.js";
import { fold, isNullish, not, toNumber, truth } from "./operators.js";
import { familyNamed } from "./parameters.js";
import { ARRAY_METHODS, HELPERS, MATH_FUNCTIONS, NUMBER_FUNCTIONS, SOME_THAT_STOPS } from "./prelude.js";
import { QUANTILE_HELPERS } from "./quantile-prelude.js";
import { type CheckedRange, checkRange } from "./ranges.js";
import { exportedName } from "./recognize.js";
import { refuse } from "./refusal.js";
import { Scope } from "./scope.js";
import { parseFunction, type Source } from "./source.js";
import type { Translator } from "./translator.js";
import {
  type Argument,
  type Builtin,
  booleanValue,
  type Closure,
  numberValue,
  type Runtime,
  type Value,
} from "./values.js";

/** The functions of `Math` that are one operation of a program, and their numbers of arguments. */
const MATH_OPERATIONS: Record<string, [Operation, number] | undefined> = {
  ...Object.fromEntries(
    ["abs", "floor", "sqrt", "exp", "log", "log1p", "sin", "cos"].map((name) => [
      name,
      [name as Operation, 1],
    ]),
  ),
  pow: ["power", 2],
  imul: ["multiplyInt32", 2],
  clz32: ["leadingZeros", 1],
  fround: ["toFloat32", 1],
};

const parsed = /* @__PURE__ */ new Map<string, Source>();

/** A function of the prelude. */
export function preludeFunction(text: string): Closure {
  if (!parsed.has(text)) parsed.set(text, parseFunction(text));
  const source = parsed.get(text) as Source;
  return { kind: "closure", node: source.node, scope: new Scope(source) };
}

export const helper = (name: string): Closure => preludeFunction(HELPERS[name] as string);

const own = <Entry>(table: Record<string, Entry>, name: string): Entry | undefined =>
  Object.hasOwn(table, name) ? table[name] : undefined;

/** A built-in function that takes no spread arguments. */
export function builtin(work: (...args: Value[]) => Value): Builtin {
  const unspread = (arg: Argument): Value =>
    arg.kind === "spread" ? refuse("An array cannot be spread into this call. Pass each argument.") : arg;
  return { kind: "builtin", call: (args) => work(...args.map(unspread)) };
}

function operationFunction({ w }: Translator, op: Operation, arity?: number): Builtin {
  return builtin((...args) => {
    const numbers = Array.from({ length: arity ?? args.length }, (_, i) =>
      args[i] ? toNumber(w, args[i]) : Number.NaN,
    );
    return numberValue(fold(op, ...numbers));
  });
}

function mathMember(t: Translator, name: string): Value {
  const [constant, operation, text] = [
    Math[name as "PI"],
    own(MATH_OPERATIONS, name),
    own(MATH_FUNCTIONS, name),
  ];
  if (typeof constant === "number") return t.w.fromHost(constant);
  if (operation) return operationFunction(t, ...operation);
  if (name === "random")
    refuse("Math.random cannot be compiled, and has no seed. Draw from the rng argument instead.");
  if (!text) return refuse(`Math.${name} cannot be compiled.`);
  if (name !== "max" && name !== "min") return preludeFunction(text);
  return {
    kind: "builtin",
    call: (args) =>
      args.length === 0 || args.some(({ kind }) => kind === "spread")
        ? call(t, preludeFunction(text), args)
        : numberValue(args.map((arg) => toNumber(t.w, arg as Value)).reduce((a, b) => fold(name, a, b))),
  };
}

/** `Array` or a class of typed array. Calling it is the same as `new`. */
function arrayClass(t: Translator, storage: string): Builtin {
  const { w } = t;
  const from = (source: Value, ...mapping: Value[]): Value => {
    const items = w.keep(w.toRuntime(source));
    const empty = newArray(w, literal(0), storage);
    if (items.type.shape?.kind !== "record") return call(t, helper("fillFrom"), [empty, items, ...mapping]);
    return call(t, helper("fillRange"), [
      empty,
      read(w, placeIn(w, items, w.fromHost("length"))),
      ...mapping,
    ]);
  };
  const of = (...items: Value[]): Value =>
    from(
      newList(
        w,
        items.map((item) => w.toRuntime(item)),
      ),
    );
  const isArray = (value: Value): Value =>
    w.fromHost(
      value.kind === "host"
        ? Array.isArray(value.value)
        : value.kind === "runtime" &&
            value.type.shape?.kind === "array" &&
            value.type.shape.storage === "Array",
    );
  return {
    ...builtin((...args) => {
      if (args.length !== 1)
        return storage === "Array" || args.length === 0
          ? of(...args)
          : refuse("A view of a buffer cannot be compiled.");
      const first = w.toRuntime(args[0]);
      return first.type.programType === "number"
        ? newArray(w, toNumber(w, first), storage)
        : (storage === "Array" ? of : from)(first);
    }),
    member: (name) =>
      builtin(own({ from, of, isArray }, name) ?? refuse(`${storage}.${name} cannot be compiled.`)),
  };
}

function objectMember({ w }: Translator, name: string): Value {
  const list = own({ keys: Object.keys, values: Object.values, entries: Object.entries }, name);
  return builtin((object) =>
    list && object?.kind === "host"
      ? w.fromHost(list(object.value))
      : refuse(
          `Object.${name} cannot be compiled here. Only keys, values and entries can, on an object from uses.`,
        ),
  );
}

/** The value of a global name, if it is one that can be compiled. */
export function globalValue(t: Translator, name: string): Value | undefined {
  const { w } = t;
  if (name === "Array" || own(STORAGE, name)) return arrayClass(t, name);
  switch (name) {
    case "undefined":
    case "NaN":
    case "Infinity":
      return w.fromHost(globalThis[name]);
    case "isNaN":
    case "isFinite":
      return helper(name);
    case "Math":
      return { kind: "builtin", member: (member) => mathMember(t, member) };
    case "Object":
      return { kind: "builtin", member: (member) => objectMember(t, member) };
    case "Boolean":
      return builtin((value) => booleanValue(truth(w, value)));
    case "Number":
      return {
        ...builtin((value) => numberValue(toNumber(w, value))),
        member(member): Value {
          const [constant, text] = [Number[member as "EPSILON"], own(NUMBER_FUNCTIONS, member)];
          return typeof constant === "number"
            ? w.fromHost(constant)
            : preludeFunction(text ?? refuse(`Number.${member} cannot be compiled.`));
        },
      };
    default:
      return undefined;
  }
}

/** The meaning of a function or object from outside, such as the `exp` of `const { exp } = Math`, if it is built in. */
export function hostValue(t: Translator, value: object): Value | undefined {
  if (value === Math) return globalValue(t, "Math");
  if (value instanceof Distribution) return outsideDistribution(t, value);
  if (typeof value !== "function") return undefined;
  // What `compile` returned is only a wrapper, with no source of its own.
  const original = (compiledOf(value) as CompiledProgram | undefined)?.fn;
  if (original) return { kind: "host", value: original };
  if (value === Math[value.name as "exp"]) return mathMember(t, value.name);
  const exported = exportedName(value);
  return exported === undefined ? undefined : exportedFunction(t, exported, value as Factory);
}

/** The names that only the prelude can see. */
export function preludeValue(t: Translator, name: string): Value | undefined {
  const { w } = t;
  if (name === "op")
    return { kind: "builtin", member: (op) => operationFunction(t, op as keyof typeof OPERATIONS) };
  if (name === "like")
    return builtin((array) => newArray(w, literal(0), arrayShapeOf(w.toRuntime(array)).storage));
  // Unlike a comparison with `undefined`, this is always decided now.
  if (name === "given")
    return builtin((value) =>
      booleanValue(
        value.kind === "runtime" && value.expression.kind === "number"
          ? not(isNullish(w, value, [undefined]))
          : literal(1),
      ),
    );
  if (name === "isList")
    return builtin((value) => w.fromHost(w.toRuntime(value).type.programType === "array"));
  if (familyNamed(name)) return exportedFunction(t, name);
  if (name === "check")
    return builtin((where, what, value, range) => {
      checkRange(
        w,
        `${nameOf(w, where)}`,
        `${nameOf(w, what)}`,
        toNumber(w, value),
        nameOf(w, range) as CheckedRange,
      );
      return w.fromHost(undefined);
    });
  const text = own(LIBRARY_HELPERS, name) ?? own(QUANTILE_HELPERS, name) ?? own(LIBRARY_FUNCTIONS, name);
  return text ? preludeFunction(text) : (globalValue(t, name) ?? helper(name));
}

/** A method of an array, bound to it. */
export function arrayMethod(t: Translator, array: Runtime, name: string): Builtin | undefined {
  // A view would have to share its elements. It is nearly always only read, and the check against the function finds
  // any other use.
  t.counts ||= name === "some";
  const text =
    name === "some" && t.marked.has(SOME_THAT_STOPS)
      ? SOME_THAT_STOPS.text
      : own(ARRAY_METHODS, name === "subarray" ? "slice" : name);
  if (!text) return undefined;
  arrayShapeOf(array);
  const kept = t.w.keep(array);
  return {
    kind: "builtin",
    call(args): Value {
      if (name === "sort" && args.length === 0 && arrayShapeOf(array).storage === "Array")
        refuse("With no function to compare by, sort would compare as text. Write sort((a, b) => a - b).");
      if (name !== "push" || (args.length === 1 && args[0].kind !== "spread"))
        return call(t, preludeFunction(text), [kept, ...args]);
      return call(t, preludeFunction("(a, ...values) => append(a, values).length"), [kept, ...args]);
    },
  };
}
