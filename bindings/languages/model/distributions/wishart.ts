// The Wishart distribution and its inverse, over positive definite matrices.

import { indices } from "../../../compiler/graph/arrange.js";
import { invalid } from "../../../core/errors.js";
import { wishartLogDensity } from "../../../distributions/joint-formulas.js";
import { Expression } from "../expression/expression.js";
import { choleskyOf, sideOfSquare, solveRows } from "../expression/linear-algebra.js";
import { describe, nodeOf, shapeError } from "../expression/tensor.js";
import { SUM_TOLERANCE } from "../expression/unconstrain.js";
import { Deferred, type Shaped } from "./deferred.js";
import { known, type Support, spread, type TracedDistribution } from "./distribution.js";

type Read = Record<"df" | "scale" | "factor", Expression>;

/** Its name is "wishart" or "inverseWishart". */
export class Wishart extends Deferred<Read> {
  readonly discrete = false;

  override get eventRank(): number {
    return 2;
  }

  read(context: string): Shaped<Read> {
    const scale = this.argument(context, "scale", "real", 2);
    const size = sideOfSquare(context, scale.tensor);
    const df = this.argument(context, "df", "positive", 0);
    if (known(df.gt(size - 1))?.includes(0))
      throw invalid(context, "df", known(df)?.[0], `above ${size - 1}`);
    return { df, scale, factor: new Expression(choleskyOf(context, scale.tensor)), shape: [size, size] };
  }

  override support(): Support {
    return { kind: "covariance" };
  }

  /** Only symmetry is tested. Any other fault shows when the matrix is factored. */
  contains(x: Expression): Expression {
    this.#checkShape(x);
    const mirror = x.transpose();
    return x.sub(mirror).abs().gt(x.abs().add(mirror.abs()).mul(SUM_TOLERANCE)).sum().eq(0);
  }

  #checkShape(x: Expression): void {
    const size = this.parameters.scale.length;
    if (x.shape.length !== 2 || x.shape.some((side) => side !== size))
      throw shapeError(`m.${this.name}`, `${describe(x.tensor)} is not ${size} × ${size}.`);
  }

  logDensityInside(x: Expression): Expression {
    this.#checkShape(x);
    const { df, factor } = this.parameters;
    const where = `m.${this.name}`;
    const own = new Expression(choleskyOf(where, x.tensor));
    const [over, under] = this.name === "wishart" ? [own, factor] : [factor, own];
    const trace = new Expression(solveRows(where, under.tensor, over.transpose().tensor, false))
      .square()
      .sum();
    const logDeterminant = (lower: Expression): Expression => lower.diagonal().log().sum().mul(2);
    const logGammas = df
      .sub(indices(x.length, (i) => i))
      .mul(0.5)
      .logGamma()
      .sum();
    const logRatio = logDeterminant(over).sub(logDeterminant(under));
    return wishartLogDensity(trace, logRatio, logDeterminant(own), logGammas, df, this.operand(x.length));
  }

  traced(): TracedDistribution {
    const { df, scale } = this.parameters;
    return { family: this.name, args: [spread(df, []), nodeOf(this.name, scale.tensor)], parts: [] };
  }
}
