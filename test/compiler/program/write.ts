// Writes programs by hand, and compiles them in each mode.
import {
  CompiledDensity,
  Graph,
  LINEAR_ALGEBRA,
  literal,
  operation,
  programNode,
  scalarNode,
} from "./internals.js";

export const op = operation;
const lift = (value) => (typeof value === "number" ? literal(value) : value);
export const at = (array, index) => ({ kind: "element", array, index: lift(index), type: "number", at: 0 });

/** `write` is given the input and a writer, and returns the result. */
export function programOf(write) {
  const [variables, data, functions] = [[], [], [undefined]];
  let body = [];
  let labels = 0;
  const declare = (type) => ({ kind: "variable", variable: variables.push({ name: "v", type }) - 1 });
  const captured = (work) => {
    const outer = body;
    body = [];
    work();
    const inner = body;
    body = outer;
    return inner;
  };
  const define = (type, work) => {
    const parameter = declare(type);
    const statements = captured(() => {
      const value = lift(work(parameter));
      body.push({ kind: "return", value });
    });
    return { name: "f", parameters: [parameter.variable], returns: "number", body: statements };
  };
  const w = {
    data: (values) => ({ kind: "data", index: data.push(Float64Array.from(values)) - 1 }),
    set: ({ variable }, value) => body.push({ kind: "assign", variable, value: lift(value) }),
    store: (array, index, value) => body.push({ kind: "store", array, index: lift(index), value, at: 0 }),
    number(value) {
      const made = declare("number");
      w.set(made, value);
      return made;
    },
    array(length, element) {
      const made = declare("array");
      body.push({ kind: "allocate", variable: made.variable, length: lift(length), fill: lift(0), at: 0 });
      w.loop(length, (i) => w.store(made, i, element(i)));
      return made;
    },
    loop(count, pass) {
      const i = w.number(0);
      const [inner, update] = [() => pass(i), () => w.set(i, op("add", i, 1))].map(captured);
      body.push({ kind: "loop", label: ++labels, test: op("lt", i, count), body: inner, update, at: 0 });
    },
    apply(intrinsic, args, sizes) {
      const made = declare("array");
      body.push({ kind: "apply", variable: made.variable, intrinsic, args, sizes: sizes.map(lift), at: 0 });
      return made;
    },
    reportIf(test, effect, ...parts) {
      body.push({ kind: "if", test, ifTrue: [{ kind: "report", effect, parts, at: 0 }], ifFalse: [] });
    },
    call(work, argument) {
      const [callee, made] = [functions.push(define("number", work)) - 1, declare("number")];
      body.push({ kind: "call", variable: made.variable, callee, args: [argument], at: 0 });
      return made;
    },
  };
  functions[0] = define("array", (input) => write(input, w));
  return { functions, variables, data, places: ["the test"] };
}

class Density extends CompiledDensity {
  logOffset = 0;
}

export function densityOf(program, dimension: number, mode: "vector" | "scalar", more = {}) {
  const input = new Graph().input(dimension);
  const options = { intrinsics: LINEAR_ALGEBRA, ...more };
  const { node, scalarBecause } =
    mode === "vector"
      ? programNode(program, input, 1, options)
      : { node: scalarNode(program, input, 1, options), scalarBecause: undefined };
  return Object.assign(new Density(input, [node]), { scalarBecause });
}
