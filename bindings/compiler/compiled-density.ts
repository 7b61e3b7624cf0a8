// A graph as a target for samplers. The sum of its terms is differentiated and compiled on first use, and its
// functions go into the density table, so that kernels call them without leaving WebAssembly.
import { logDensities } from "#kernels/density";
import type { Shape } from "../core/point.js";
import { checkedPoint } from "../distributions/built-in.js";
import { TableDensity } from "../distributions/density/table-density.js";
import { scopedCompiledId } from "../engine/density-table.js";
import { pinned, type Resident, viewOf, workspace } from "../engine/resident.js";
import { scoped } from "../engine/scope.js";
import { DensityModule } from "./density-module.js";
import type { EntryPoint } from "./emit/entry-points.js";
import type { Node } from "./graph/node.js";

/**
 * A log density over unconstrained points, compiled to WebAssembly with its gradient.
 *
 * @example
 * ```ts
 * import { model } from "fermiac";
 *
 * const { likelihood } = model((m) => m.observe(m.normal(m.param("mu", m.normal(0, 10)), 1), [1.2, 0.8]));
 * console.log(likelihood.logDensity([0]), likelihood.gradient([0]));
 * ```
 */
export abstract class CompiledDensity extends TableDensity<Float64Array> {
  /** @internal */
  static override readonly brand: string = "fermiac.CompiledDensity";

  /** How many unconstrained numbers make a point. */
  readonly dimension: number;
  readonly #input: Node;
  readonly #terms: readonly Node[];
  #module: DensityModule | undefined;
  /** @internal How blocks are evaluated, if not one point after another. */
  declare readonly blockEntry?: EntryPoint;

  /** @internal The log density at the point `input` is the sum of every value of every term. */
  constructor(input: Node, terms: readonly Node[]) {
    super();
    this.#input = input;
    this.#terms = terms;
    this.dimension = input.length;
  }

  /** @internal A constant that the terms leave out, added only for callers that need a normalised density. */
  abstract get logOffset(): number;

  /**
   * The log density, with every constant and Jacobian.
   *
   * @param x - An unconstrained point of `dimension` numbers.
   */
  logDensity(x: ArrayLike<number>): number {
    const out = new Float64Array(1);
    scoped(() =>
      logDensities(
        this.pack("logDensity", this.shape, true),
        checkedPoint(x, this.dimension).slice(),
        out,
        1,
      ),
    );
    return out[0];
  }

  /**
   * The gradient of `logDensity`, by automatic differentiation.
   *
   * @param x - An unconstrained point of `dimension` numbers.
   * @returns A new array of `dimension` partial derivatives.
   */
  gradient(x: ArrayLike<number>): Float64Array {
    const point = checkedPoint(x, this.dimension).slice();
    return scoped(() => {
      const [density, at] = [this.pack("gradient", this.shape), point].map(pinned) as Resident[];
      const gradient = workspace(this.dimension) as Resident;
      this.#compiled.exports.graphGradient(density.address, at.address, gradient.address);
      return viewOf(gradient).slice();
    });
  }

  /**
   * Frees its WebAssembly memory now, unless a method is running on it. This is optional, since other models take over
   * the memory of idle ones. It stays usable, and takes memory again when it is next used.
   */
  dispose(): void {
    this.#module?.release();
  }

  get #compiled(): DensityModule {
    this.#module ??= DensityModule.of(this.#input, this.#terms, this.blockEntry);
    return this.#module;
  }

  /** @internal */
  get shape(): Shape {
    return { dimension: this.dimension, scalar: false };
  }

  /** @internal */
  override get differentiable(): boolean {
    return true;
  }

  /** @internal */
  pack(_where: string, _shape: Shape, normalized = false): Float64Array {
    const { exports, fallback } = this.#compiled;
    const frame = this.#compiled.frameWith(fallback);
    const offset = normalized ? this.logOffset : 0;
    return Float64Array.of(scopedCompiledId(exports, "graph"), this.dimension, frame, offset);
  }
}
