// Reads the data block, and runs the transformed data. Both are then constants of every later program.
import { FermiacError } from "../../../core/errors.js";
import { Rng } from "../../../random/rng.js";
import {
  add,
  allocate,
  capture,
  defineFunction,
  emit,
  forEachIndex,
  inContext,
  isContainer,
  mul,
  type Numeric,
  offsetOf,
  type Scalar,
  Tuple,
  type Value,
  writeProgram,
} from "../code/index.js";
import type { Block, SizedType, Tree } from "../syntax/tree.js";
import { readValue } from "./json.js";
import { productOf, type Shape } from "./layout.js";
import { type Print, Runner } from "./runner.js";
import { Translator } from "./translator.js";
import { type Constant, dimsOf, elementAt, fromConstant, leavesOf } from "./values.js";

export type Constants = Record<string, Constant>;

/** A translator that sees the constants, for the program that is being written. */
export function translatorFor(shared: Translator["shared"], constants: Constants): Translator {
  return new Translator(shared, (name) => fromConstant(constants[name]));
}

/** stanc3 gives each size that is not a plain variable or number a variable of its own, so all are known. */
export function shapeOf(
  tree: Tree,
  constants: Constants,
  where: string,
  name: string,
  { dims, items, ...type }: SizedType,
): Shape {
  let sizes: number[] = [];
  writeProgram(() => {
    const translator = translatorFor({ tree, prints: false }, constants);
    sizes = dims.map((size) => translator.scalar(size) as number);
  });
  const bad = sizes.find((size) => !(size >= 0));
  if (bad !== undefined)
    throw new FermiacError(
      "invalid-data",
      `${where}: a size of ${name} must be at least 0, but it is ${bad}.`,
    );
  return { ...type, dims: sizes, items: items?.map((item) => shapeOf(tree, constants, where, name, item)) };
}

/** Writes the return of these scalars and containers, end to end. */
function returnAll(leaves: readonly Numeric[]): void {
  const sizes = leaves.map((leaf) => mul(...dimsOf(leaf)));
  const out = allocate("vector", [add(1, ...sizes)]);
  let offset: Scalar = 0;
  for (const [k, leaf] of leaves.entries()) {
    const dims = dimsOf(leaf);
    forEachIndex(dims, (...index) => out.set([add(offset, offsetOf(dims, index))], elementAt(leaf, index)));
    offset = add(offset, sizes[k]);
  }
  emit({ kind: "return", value: out.array });
}

const isKnown = (x: Numeric): boolean => (isContainer(x) ? !!x.values : typeof x === "number");

export interface Settings {
  readonly seed: number | string;
  readonly print?: Print;
}

/** Runs steps that depend on constants alone, and adds the variables that they declare to those. */
function runSteps(
  tree: Tree,
  steps: Block,
  place: string,
  constants: Constants,
  { seed, print }: Settings,
): void {
  const names = steps.flatMap((step) => (step.kind === "declare" ? step.name : []));
  let values: Value[] = [];
  let isIdle = false;
  /** Returns the numbers of the leaves that `pick` gives. It must know their count. */
  const run = (
    pick: (leaves: Numeric[]) => Numeric[],
    count: (picked: Numeric[]) => number,
    prints: boolean,
  ): number[] | Float64Array => {
    let picked: Numeric[] = [];
    const program = writeProgram(() =>
      defineFunction(place, ["array"], "array", () =>
        inContext([place], () => {
          const translator = translatorFor({ tree, prints }, constants);
          const [statements] = capture(() => translator.block(steps));
          statements.forEach(emit);
          values = names.map((name) => translator.get(name));
          picked = pick(values.flatMap(leavesOf));
          isIdle = statements.length === 0 && picked.length === 0;
          returnAll(picked);
        }),
      ),
    );
    if (isIdle) return [];
    const runner = new Runner(program, 1, 1 + count(picked), print);
    runner.rng = new Rng(seed);
    try {
      return runner.run(new Float64Array(1));
    } finally {
      runner.dispose();
    }
  };

  // The output's length must be known beforehand. Where sizes are computed, a first run finds them.
  const unknownSizes = (leaves: Numeric[]): Scalar[] =>
    leaves.flatMap(dimsOf).filter((size) => typeof size !== "number");
  let sized = true;
  const found = run(
    (leaves) => {
      sized = unknownSizes(leaves).length === 0;
      return sized ? leaves.filter((leaf) => !isKnown(leaf)) : unknownSizes(leaves);
    },
    (picked) => picked.reduce<number>((total, leaf) => total + productOf(dimsOf(leaf) as number[]), 0),
    !!print,
  );
  let next = 0;
  const allDims = values
    .flatMap(leavesOf)
    .map((leaf) => dimsOf(leaf).map((size) => (typeof size === "number" ? size : found[next++])));
  const total = values
    .flatMap(leavesOf)
    .reduce<number>((sum, leaf, k) => sum + (isKnown(leaf) ? 0 : productOf(allDims[k])), 0);
  const numbers = sized
    ? found
    : run(
        (leaves) => leaves.filter((leaf) => !isKnown(leaf)),
        () => total,
        false,
      );

  let offset = 0;
  const constantOf = (value: Value): Constant => {
    if (value instanceof Tuple) return { items: value.items.map(constantOf) };
    const dims = allDims.shift() as number[];
    if (!isContainer(value)) return typeof value === "number" ? value : numbers[offset++];
    if (value.values) return { base: value.base, dims, values: value.values };
    offset += productOf(dims);
    return {
      base: value.base,
      dims,
      values: Float64Array.from(numbers.slice(offset - productOf(dims), offset)),
    };
  };
  for (const [k, name] of names.entries()) constants[name] = constantOf(values[k]);
}

/** The data, checked against their declarations, and then the transformed data. */
export function constantsOf(
  where: string,
  tree: Tree,
  given: (name: string, shape: Shape) => Constant,
  settings: Settings,
): Constants {
  const constants: Constants = Object.create(null);
  let start = 0;
  const runUpTo = (end: number, place: string): void => {
    try {
      if (end > start) runSteps(tree, tree.data.slice(start, end), place, constants, settings);
    } catch (cause) {
      if (!(cause instanceof FermiacError) || cause.code === "too-large") throw cause;
      throw new FermiacError(
        "invalid-data",
        `${where}: ${cause.message.replace("At the data block: ", "")}`,
        { cause },
      );
    }
    start = end;
  };
  for (const [k, step] of tree.data.entries()) {
    if (step.kind !== "declare" || !tree.inputs.includes(step.name)) continue;
    runUpTo(k, "the data block");
    constants[step.name] = given(
      step.name,
      shapeOf(tree, constants, where, step.name, step.sized as SizedType),
    );
    start++;
  }
  while (start < tree.data.length && tree.inputs.length > 0 && tree.data[start].kind === "check")
    runUpTo(start + 1, "the data block");
  runUpTo(tree.data.length, "the transformed data block");
  return constants;
}

/** Reads each variable from an object in the form of CmdStan's JSON. */
export const fromObject =
  (where: string, data: object) =>
  (name: string, shape: Shape): Constant =>
    readValue(
      where,
      "invalid-data",
      name,
      shape,
      Object.hasOwn(data, name) ? data[name as never] : undefined,
    );
