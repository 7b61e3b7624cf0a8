// The builder, which is the `m` of `stateSpace((m) => ...)`. It is the builder of `model`, less parameters and
// observations. It adds `m.draw`, and its data are inputs of the graph, so that they can change without compiling
// again.

import { broadcast } from "../../../compiler/graph/algebra.js";
import type { Node } from "../../../compiler/graph/node.js";
import { invalid } from "../../../core/errors.js";
import type { ModelDistribution } from "../distributions/distribution.js";
import { Expression } from "../expression/expression.js";
import { type Functions, functionsOn } from "../expression/functions.js";
import { type Dimensions, modelError, readNumbers, sizeOf, subscript } from "../expression/tensor.js";
import { Declarations, namedCall } from "../trace/builder.js";
import { type ModelData, NO_REPLACEMENTS } from "../trace/data.js";
import { drawFrom } from "./draws.js";

/** Makes a state-space model's distributions and expressions, as the builder of `model` does. */
export type StateSpaceBuilder = Omit<Declarations, "param" | "track" | "observe" | "addLogDensity" | "data"> &
  Functions & {
    /** Names values that `withData` can replace without compiling again, such as parameters to learn. */
    data(name: string, values: ModelData): Expression;
    /** A fresh draw for each particle at each step, to build the next state from. */
    draw(distribution: ModelDistribution): Expression;
  };

/** @internal Numbers with their shape. */
export interface Shaped {
  readonly shape: Dimensions;
  readonly values: Float64Array;
}

/**
 * @internal What an input of the graph stands for: values that all particles share, a particle's state before or
 * after a step, or a random draw.
 */
export type Source =
  | { readonly role: "shared"; readonly name: string }
  | { readonly role: "state" | "next" }
  | { readonly role: "noise"; readonly kind: number; readonly parameters: readonly Node[] };

/** @internal The names of the shared values that come with each step. No data can have square brackets in a name. */
export const SHARED = { y: "[y]", input: "[input]", step: "[step]" } as const;

/** @internal */
export function readFinite(where: string, name: string, given: unknown): Shaped {
  const { shape, values } = readNumbers(where, name, given);
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw invalid(where, name + subscript(shape, bad), values[bad], "a finite number");
  return { shape, values };
}

/** @internal Owns the builder, and records what each input of its graph stands for. */
export class Tracer {
  readonly m: StateSpaceBuilder;
  readonly data = new Map<string, Shaped>();
  readonly sources = new Map<Node, Source>();
  /** The part of the model being traced, once its function has returned. */
  part: string | undefined;
  readonly #declarations = new Declarations(NO_REPLACEMENTS);

  constructor() {
    const refuse = (method: string) => (): never => {
      const problem = `m.${method} belongs to model. Here, name values with m.data, and return initial, transition and observation.`;
      throw modelError("stateSpace", problem);
    };
    this.m = Object.assign(this.#declarations, functionsOn(this.#declarations.graph), {
      ...Object.fromEntries(
        ["param", "track", "observe", "addLogDensity"].map((name) => [name, refuse(name)]),
      ),
      data: (name: string, values: ModelData) => this.#declare(name, values),
      draw: (distribution: ModelDistribution) => {
        if (this.part && ["initial", "transition"].includes(this.part))
          return this.draw("m.draw", distribution);
        throw modelError("m.draw", "only the functions initial and transition can draw.");
      },
    });
  }

  input(source: Source, shape: Dimensions, label: string): Expression {
    const { graph } = this.#declarations;
    const node = graph.input(sizeOf(shape));
    this.sources.set(node, source);
    return new Expression({ graph, shape, node, label });
  }

  /** Checks that a value is a distribution of this model, and gives it with the shape of one draw. */
  checked(where: string, given: unknown): [ModelDistribution, Dimensions] {
    const distribution = this.#declarations.distribution(where, "the distribution", given);
    return [distribution, distribution.validate(where)];
  }

  /** A draw from a distribution, as an expression of new inputs that are filled with random numbers at run time. */
  draw(where: string, given: unknown): Expression {
    const { graph } = this.#declarations;
    const [distribution, shape] = this.checked(where, given);
    const length = sizeOf(shape);
    const node = drawFrom(
      where,
      distribution.traced(shape),
      length,
      distribution.eventSize(shape),
      (kind, count, ...given) => {
        const parameters = given.map((parameter) => broadcast(parameter, count));
        return this.input({ role: "noise", kind, parameters }, [count], "a draw").tensor.node as Node;
      },
    );
    return new Expression({ graph, shape, node: broadcast(node, length) });
  }

  #declare(name: string, values: ModelData): Expression {
    const where = namedCall("m.data", name);
    if (this.part) throw modelError(where, `declare data outside ${this.part}, before it.`);
    if (this.data.has(name)) throw modelError(where, "that name is already in use.");
    const read = readFinite(where, name, values);
    this.data.set(name, read);
    return this.input({ role: "shared", name }, read.shape, name);
  }
}
