// Hands a user's function, with the arguments that a solver passes on to it, to an intrinsic as a program of its own.
//
// That program's input is the sizes that are not known yet, then the solver's own arguments, then those passed on. Numbers
// and data that are known already are written into the program.
import { concat } from "../../../compiler/graph/arrange.js";
import type { Node } from "../../../compiler/graph/node.js";
import type { IntrinsicCall } from "../../../compiler/program/intrinsics/intrinsic.js";
import type { Program } from "../../../compiler/program/program.js";
import { programNode } from "../../../compiler/program/program-node.js";
import {
  add,
  arrayOf,
  type Callback,
  Container,
  checkSizes,
  currentContext,
  defineFunction,
  elementOf,
  emit,
  inContext,
  isContainer,
  keep,
  known,
  mul,
  type Numeric,
  offsetOf,
  type Scalar,
  Tuple,
  type Value,
  vector,
  writeProgram,
} from "../code/index.js";

export const asVector = (x: Numeric): Container => (isContainer(x) ? x : vector(1, () => x));

export interface Packed {
  readonly program: Program;
  /** These go after the intrinsic's own arguments, and after its own sizes. */
  readonly args: Container[];
  readonly sizes: Scalar[];
}

/** `own` gives the sizes of the solver's own arguments, where [] is a scalar. `f` must return the size of the last. */
export function packCallback(
  f: Callback,
  own: readonly (readonly Scalar[])[],
  passed: readonly Value[],
): Packed {
  const leavesOf = (x: Value): Numeric[] => (x instanceof Tuple ? x.items.flatMap(leavesOf) : [x as Numeric]);
  const isKnown = (x: Numeric): boolean => (isContainer(x) ? !!x.values : typeof x === "number");
  const args = passed.flatMap(leavesOf).filter((x) => !isKnown(x));
  const sizes = [...own.flat(), ...args.flatMap((x) => (isContainer(x) ? x.dims : []))].filter(
    (size) => typeof size !== "number",
  );
  const context = currentContext();
  const body = (input: Parameters<typeof elementOf>[0]): void => {
    let offset: Scalar = sizes.length;
    const next = (outer: readonly Scalar[]): Numeric => {
      const dims = outer.map((size) =>
        typeof size === "number" ? size : keep(elementOf(input, sizes.indexOf(size))),
      );
      const start = offset;
      offset = keep(add(start, mul(...dims)));
      const read = (...index: Scalar[]): Scalar => elementOf(input, add(start, offsetOf(dims, index)));
      // A call gives its arguments the bases of its parameters.
      return dims.length === 0 ? keep(read()) : new Container("scalar", dims, read, true);
    };
    const unpack = (x: Value): Value => {
      if (x instanceof Tuple) return new Tuple(x.items.map(unpack));
      if (!isContainer(x)) return typeof x === "number" ? x : next([]);
      return x.values ? known(x.base, x.dims as number[], x.values) : next(x.dims);
    };
    const given = own.map(next);
    const result = asVector(f(...given, ...passed.map(unpack)) as Numeric);
    checkSizes(
      result.length,
      asVector(given[given.length - 1]).length,
      "the sizes of the function's result and its unknowns",
    );
    emit({ kind: "return", value: arrayOf(result) });
  };
  const program = writeProgram(() =>
    defineFunction(context[context.length - 1], ["array"], "array", ([input]) =>
      inContext(context, () => body(input)),
    ),
  );
  return { program, args: args.map(asVector), sizes };
}

/**
 * The other side, for an intrinsic that has this many arguments and sizes of its own: the function as nodes of a graph,
 * and the arguments that need no gradient.
 */
export function unpackCallback(
  { args, sizes, active, program, options }: IntrinsicCall,
  ownArgs: number,
  ownSizes: number,
): { call(own: Node[], passed?: readonly Node[]): Node; inert: Node[] } {
  const header = args[0].graph.data(Float64Array.from(sizes.slice(ownSizes)));
  // A solver needs the function's Jacobian even where its own gradient is not wanted.
  const inner = { ...options, valuesOnly: false };
  return {
    call(own, passed = args.slice(ownArgs)): Node {
      const input = concat([header, ...own, ...passed]);
      return programNode(program as Program, input, own[own.length - 1].length, inner).node;
    },
    inert: args.filter(({ values }, k) => !values && !active[k]),
  };
}
