// The programs that a Stan program becomes once its data are known: its density, its outputs, and the inverse of its
// parameters' transforms.
import type { Expression, Program } from "../../../compiler/program/program.js";
import { FermiacError } from "../../../core/errors.js";
import {
  allocate,
  assign,
  Container,
  defineFunction,
  elementOf,
  emit,
  forEachIndex,
  inContext,
  increase,
  isContainer,
  keep,
  type Numeric,
  newSlot,
  type Scalar,
  type Slot,
  type Stored,
  when,
  writeProgram,
} from "../code/index.js";
import { checkConstraint, constrain, unconstrain } from "../library/constraints.js";
import { TRANSFORMS } from "../library/transforms.js";
import { type Output, type Tree, usesOf } from "../syntax/tree.js";
import { type Constants, shapeOf, translatorFor } from "./constants.js";
import { baseDims, type Leaf, layOut, positionOf, type Shape } from "./layout.js";
import { drawPrior, type Prior } from "./priors.js";
import type { Translator } from "./translator.js";
import { baseOf, build, elementAt, leavesOf } from "./values.js";

/** A reported variable, with the places of its leaves in a row of output, and in a point if it is a parameter. */
export interface Variable extends Output {
  readonly shape: Shape;
  readonly leaves: readonly Leaf[];
  readonly free: readonly Leaf[];
}

function read(array: Expression, leaf: Leaf, base = baseOf(leaf.shape)): Numeric {
  const at = (...index: Scalar[]): Scalar => elementOf(array, positionOf(leaf, index));
  return leaf.dims.length === 0 ? keep(at()) : new Container(base, leaf.dims, at, true);
}

/** The unconstrained values of a matrix may be a vector. */
function readFree(array: Expression, leaf: Leaf, constrained: Leaf): Numeric {
  return read(array, leaf, leaf.dims.length < constrained.dims.length ? "vector" : undefined);
}

function write(out: Stored, leaf: Leaf, value: Numeric): void {
  forEachIndex(leaf.dims, (...index) => out.set([positionOf(leaf, index)], elementAt(value, index)));
}

/** In an array of tuples, each element has the same bounds. */
function boundsOf(translator: Translator, { constraint, dims, shape }: Leaf): Numeric[] {
  const outer = dims.length - shape.dims.length;
  return constraint.args.map((term) => {
    const bound = translator.value(term) as Numeric;
    if (!isContainer(bound)) return keep(bound);
    return bound.view(bound.base, [...dims.slice(0, outer), ...bound.dims], (...index) => index.slice(outer));
  });
}

function bind(translator: Translator, { name, shape }: Variable, leaves: Numeric[]): void {
  translator.bind(
    name,
    build(shape, () => leaves.shift() as Numeric),
  );
}

const MAX_VALUES = 10_000_000;

export const BLOCKS: readonly Output["block"][] = [
  "parameters",
  "transformedParameters",
  "generatedQuantities",
];
const PLACES = {
  transformedParameters: "the transformed parameters block",
  generatedQuantities: "the generated quantities block",
};

export class Programs {
  readonly variables: readonly Variable[];
  readonly parameters: readonly Variable[];
  /** The length of an unconstrained point, and of a row of output. */
  readonly dimension: number = 0;
  readonly width: number = 0;

  constructor(
    where: string,
    readonly tree: Tree,
    readonly constants: Constants,
    readonly prints: boolean,
  ) {
    const variables: Variable[] = [];
    for (const output of tree.outputs) {
      const { name, sized, constraint, block } = output;
      const shape = shapeOf(tree, constants, where, name, sized);
      const { leaves, size } = layOut(name, shape, constraint, "output", this.width);
      const free =
        block === "parameters" ? layOut(name, shape, constraint, "unconstrained", this.dimension) : undefined;
      if (free?.leaves.some(({ dims }) => dims.some((length) => length < 0)))
        throw new FermiacError(
          "invalid-data",
          `${where}: the sizes of ${name}, ${shape.dims.join(" by ")}, are too small for its type.`,
        );
      variables.push({ ...output, shape, leaves, free: free?.leaves ?? [] });
      this.width += size;
      this.dimension += free?.size ?? 0;
    }
    if (this.width > MAX_VALUES) {
      const message = `${where}: each draw would have ${this.width} values, over the limit of ${MAX_VALUES}. Check the sizes in the data.`;
      throw new FermiacError("too-large", message);
    }
    this.variables = variables;
    this.parameters = variables.filter(({ block }) => block === "parameters");
  }

  /** Gives a parameter its value, from the unconstrained point in `array`. */
  #constrain(translator: Translator, parameter: Variable, array: Expression): void {
    const { leaves, free } = parameter;
    const { jacobian } = translator.shared;
    const addJacobian = (term: Scalar): void => jacobian && increase(jacobian, term);
    const values = leaves.map((leaf, k) => {
      const kind = leaf.constraint.name;
      const args = TRANSFORMS[kind] ? baseDims(leaf.shape) : boundsOf(translator, leaf);
      return constrain(kind, addJacobian, readFree(array, free[k], leaf), args);
    });
    bind(translator, parameter, values);
  }

  #constrainAll(translator: Translator, point: Slot): void {
    for (const parameter of this.parameters)
      inContext([`the declaration of ${parameter.name}`], () =>
        this.#constrain(translator, parameter, point),
      );
  }

  /**
   * From a point to its log density. `steps` are some of the model block's. Without `transformed`, the transformed
   * parameters are left out.
   */
  density(withJacobian: boolean, steps = this.tree.model, transformed = true): Program {
    const { tree, constants, prints } = this;
    // A recursive function is written apart, and may add to the target.
    const isShared = tree.functions.some(({ name }) => /_(lp|jacobian)$/.test(name));
    return this.#program("number", (point) => {
      const target = newSlot("number", isShared);
      assign(target, 0);
      const jacobian = withJacobian ? target : undefined;
      const translator = translatorFor({ tree, prints, target, jacobian }, constants);
      this.#constrainAll(translator, point);
      if (transformed)
        inContext([PLACES.transformedParameters], () => translator.block(tree.transformedParameters));
      inContext(["the model block"], () => translator.block(steps));
      return target;
    });
  }

  /**
   * To a row of output, from a point or from a row that has the parameters. What is in a block after `last` is NaN.
   */
  outputs(last: Output["block"], from: "point" | "row"): Program {
    const { tree, constants, prints } = this;
    const blocks = BLOCKS.slice(0, BLOCKS.indexOf(last) + 1);
    return this.#program("array", (input) => {
      const translator = translatorFor({ tree, prints }, constants);
      if (from === "point") this.#constrainAll(translator, input);
      else
        for (const parameter of this.parameters)
          bind(
            translator,
            parameter,
            parameter.leaves.map((leaf) => read(input, leaf)),
          );
      for (const block of blocks)
        if (block !== "parameters") inContext([PLACES[block]], () => translator.block(tree[block]));
      const out = allocate("vector", [Math.max(1, this.width)], Number.NaN);
      for (const { name, leaves } of this.variables.filter(({ block }) => blocks.includes(block)))
        for (const [k, value] of leavesOf(translator.get(name)).entries()) write(out, leaves[k], value);
      return out.array;
    });
  }

  /** Draws the parameters from their priors, into a row of the kind that `inverse` takes. */
  priorDraw(priors: readonly Prior[]): Program {
    return this.#program("array", () => {
      const translator = translatorFor({ tree: this.tree, prints: false }, this.constants);
      const row = allocate("vector", [this.flaggedWidth], 1);
      for (const prior of priors) {
        const { name, shape, leaves } = this.parameters.find((each) => each.name === prior.name) as Variable;
        const value = inContext([`the prior of ${name}`], () => drawPrior(translator, prior, shape));
        translator.bind(name, value);
        write(row, leaves[0], value);
      }
      return row.array;
    });
  }

  /** The length of the input of `inverse`, which is never 0. */
  get flaggedWidth(): number {
    return this.width + this.parameters.length + 1;
  }

  /**
   * To a point, from a row of output that is followed by a flag for each parameter. One whose flag is 0 is left at 0.
   * With `checked`, a value that breaks its constraint is an error.
   */
  inverse(checked: boolean): Program {
    return this.#program("array", (row) => {
      const translator = translatorFor({ tree: this.tree, prints: false }, this.constants);
      const point = allocate("vector", [Math.max(1, this.dimension)]);
      for (const [flag, parameter] of this.parameters.entries()) {
        const { name, leaves, free } = parameter;
        inContext([`the declaration of ${name}`], () => {
          when(elementOf(row, this.width + flag), () => {
            for (const [k, leaf] of leaves.entries()) {
              const [value, bounds] = [read(row, leaf), boundsOf(translator, leaf)];
              if (checked) checkConstraint([name], leaf.constraint.name, value, bounds);
              write(point, free[k], unconstrain(leaf.constraint.name, value, bounds));
            }
          });
          // The bounds of later parameters may depend on this one. A unit vector has no value at 0.
          const later = this.parameters.slice(flag + 1).map(({ constraint }) => constraint);
          if (usesOf(later).names.has(name)) this.#constrain(translator, parameter, point.array);
        });
      }
      return point.array;
    });
  }

  #program(returns: "number" | "array", body: (input: Slot) => Expression): Program {
    return writeProgram(() =>
      defineFunction("the Stan program", ["array"], returns, ([input]) =>
        emit({ kind: "return", value: body(input) }),
      ),
    );
  }
}
