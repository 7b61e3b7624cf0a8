// Distributions over vectors and correlation factors. A matrix of vectors holds one in each row.

import { LOG_SQRT_TWO_PI } from "../../../../assembly/math/constants";
import { indices } from "../../../compiler/graph/arrange.js";
import { upperFactorOf } from "../../../compiler/passes/least-squares.js";
import { checkCount } from "../../../core/checks.js";
import { invalid } from "../../../core/errors.js";
import { accurateGammaLogDensity } from "../../../distributions/families/gamma.js";
import { accuratePoissonLogMass } from "../../../distributions/families/poisson.js";
import { logDensityAtEnd, logScaledFactorial } from "../../../distributions/formulas.js";
import {
  logBallConstant,
  logMultisets,
  multivariateStudentTLogDensity,
} from "../../../distributions/joint-formulas.js";
import { isReleased, shortcut } from "../../../distributions/shortcut.js";
import { timesOrZero } from "../../../distributions/term.js";
import { Expression, type Operand } from "../expression/expression.js";
import { choleskyOf, sideOfSquare, solveRows } from "../expression/linear-algebra.js";
import { commonShape, type Dimensions, describe, nodeOf, shapeError } from "../expression/tensor.js";
import { SUM_TOLERANCE } from "../expression/unconstrain.js";
import { Deferred, everyInRow, logProbabilities, type Shaped } from "./deferred.js";
import { checkDomain, known, type Support, spread, type TracedDistribution } from "./distribution.js";
import {
  dirichletDraws,
  dirichletMultinomialDraws,
  ellipticalDraws,
  lkjCholeskyDraws,
  multinomialDraws,
} from "./joint-draws.js";

const MAX_CORRELATION_SIZE = 1000;

abstract class OverVectors<Read> extends Deferred<Read> {
  override get eventRank(): number {
    return 1;
  }
}

interface Elliptical {
  mean: Expression;
  factor: Expression;
  df?: Expression;
}

/** The multivariate normal, or with `df` Student's t. `factor` is the lower Cholesky factor of its matrix. */
export class MultivariateNormal extends OverVectors<Elliptical> {
  readonly discrete = false;

  read(context: string): Shaped<Elliptical> {
    const forms = ["covariance", "scale", "precision", "cholesky"].filter(
      (form) => this.given[form] !== undefined,
    );
    if (forms.length !== 1) throw invalid(context, "the matrices given", forms, "exactly one");
    const matrix = this.argument(context, forms[0], "real", 2);
    const size = sideOfSquare(context, matrix.tensor);
    const identity = (): Expression => this.operand(indices(size, () => 1)).diagonal();
    const covariance = forms[0] === "precision" ? matrix.solve(identity()) : matrix;
    const factor = forms[0] === "cholesky" ? matrix : new Expression(choleskyOf(context, covariance.tensor));
    checkDomain(context, "the diagonal of cholesky", factor.diagonal(), "positive");
    const mean =
      this.given.mean === undefined ? this.operand(0) : this.argument(context, "mean", "real", 0, 1, 2);
    const df = "df" in this.given ? this.argument(context, "df", "positive", 0) : undefined;
    return {
      mean,
      factor,
      df,
      shape: commonShape(context, [mean.tensor, { shape: [size], label: matrix.tensor.label }]),
    };
  }

  contains(): Expression {
    return this.operand(1);
  }

  logDensityInside(x: Expression): Expression {
    const { mean, factor, df } = this.parameters;
    const size = factor.length;
    const squares = this.#whitened(x.sub(mean)).square().sum(-1);
    const logScale = factor.diagonal().log().sum();
    if (!df) return squares.mul(-0.5).sub(logScale.add(size * LOG_SQRT_TWO_PI));
    return multivariateStudentTLogDensity(squares, logScale, size, df);
  }

  /** Many normal rows of data with one mean reduce to sufficient statistics: their mean, and a factor of their scatter. */
  override termsOf(x: Expression): Expression {
    const { mean, factor, df } = this.parameters;
    const size = factor.length;
    if (df || !x.tensor.node?.values || x.shape.length < 2 || mean.shape.length > 1 || x.length <= 2 * size)
      return this.masked(x);
    const centre = x.mean(0);
    const root = upperFactorOf(known(x.sub(centre).transpose()) as Float64Array, size);
    if (!root.every(Number.isFinite)) return this.masked(x);
    const scatter = this.#whitened(this.operand(root).reshape(size, size)).square().sum();
    return this.logDensityInside(centre).mul(x.length).sub(scatter.mul(0.5));
  }

  #whitened(offsets: Expression): Expression {
    return new Expression(solveRows(`m.${this.name}`, this.parameters.factor.tensor, offsets.tensor, false));
  }

  traced(shape: Dimensions): TracedDistribution {
    const { mean, factor, df } = this.parameters;
    const args = [spread(mean, shape), nodeOf(this.name, factor.tensor), ...(df ? [spread(df, [])] : [])];
    return { family: ellipticalDraws.storedName, args, parts: [] };
  }
}

export class Dirichlet extends OverVectors<{ alpha: Expression }> {
  readonly discrete = false;

  read(context: string): Shaped<{ alpha: Expression }> {
    const alpha = this.argument(context, "concentration", "positive", 1, 2);
    return { alpha, shape: alpha.shape };
  }

  override support(): Support {
    return { kind: "simplex" };
  }

  contains(x: Expression): Expression {
    const { alpha } = this.parameters;
    return this.#onSimplex(x, known(x) && known(alpha) ? x.gt(0).max(x.eq(0).mul(alpha.eq(1))) : x.gt(0));
  }

  #onSimplex(x: Expression, allowed: Expression): Expression {
    return everyInRow(allowed).mul(x.sum(-1).sub(1).abs().le(SUM_TOLERANCE));
  }

  /** A share of 0 has no density if its concentration is above 1, whatever the other shares give. */
  override masked(x: Expression): Expression {
    // A share that was made from its log is positive, even if it rounds to 0.
    const allowed =
      x.tensor.node?.op === "exp" ? x.ge(0) : x.eq(0).select(this.parameters.alpha.le(1), x.gt(0));
    return this.#onSimplex(x, allowed).select(this.logDensityInside(x), -Infinity);
  }

  logDensityInside(x: Expression): Expression {
    const { alpha } = this.parameters;
    const textbook = (): Expression =>
      timesOrZero(alpha.sub(1), x.log())
        .sum(-1)
        .add(alpha.sum(-1).logGamma().sub(alpha.logGamma().sum(-1)));
    // Independent gammas with the total as their rate, over the density of their sum at 1.
    const accurate = (): Expression => {
      const total = alpha.sum(-1);
      const gammas = { shape: alpha, rate: total.reshape(...total.shape, 1) };
      const each = x
        .log()
        .eq(-Infinity)
        .select(logDensityAtEnd([alpha, gammas.rate.log()]), accurateGammaLogDensity(x, gammas));
      return each.sum(-1).add(logScaledFactorial(total).sub(total.log()));
    };
    return isReleased(x) ? textbook() : shortcut(x, [alpha.sum(-1)], textbook, accurate);
  }

  traced(shape: Dimensions): TracedDistribution {
    return { family: dirichletDraws.storedName, args: [spread(this.parameters.alpha, shape)], parts: [] };
  }
}

/** Counts that sum to n. */
abstract class OverCounts<Read> extends OverVectors<Read & { n: Expression }> {
  readonly discrete = true;

  contains(x: Expression): Expression {
    return everyInRow(x.ge(0).mul(x.floor().eq(x))).mul(x.sum(-1).eq(this.parameters.n));
  }
}

export class Multinomial extends OverCounts<{ logs: Expression }> {
  read(context: string): Shaped<{ n: Expression; logs: Expression }> {
    const n = this.argument(context, "n", "count", 0, 1);
    const logs = logProbabilities(this.readWeights(context));
    return { n, logs, shape: commonShape(context, [logs.tensor, { shape: [...n.shape, 1] }]) };
  }

  logDensityInside(x: Expression): Expression {
    const { n, logs } = this.parameters;
    const textbook = (): Expression =>
      timesOrZero(x, logs)
        .sum(-1)
        .add(n.add(1).logGamma().sub(x.add(1).logGamma().sum(-1)));
    // Independent Poisson counts, over the chance of their total.
    const accurate = (): Expression => {
      const weights = this.operand(this.given.weights as Operand);
      const totals = weights.sum(-1);
      const means = weights.div(totals.reshape(...totals.shape, 1)).mul(n.reshape(...n.shape, 1));
      return accuratePoissonLogMass(x, means).sum(-1).add(logScaledFactorial(n));
    };
    return shortcut(x, [n], textbook, accurate);
  }

  traced(shape: Dimensions): TracedDistribution {
    const { n, logs } = this.parameters;
    return {
      family: multinomialDraws.storedName,
      args: [spread(logs, shape), spread(n, shape.slice(0, -1))],
      parts: [],
    };
  }
}

export class DirichletMultinomial extends OverCounts<{ alpha: Expression }> {
  read(context: string): Shaped<{ n: Expression; alpha: Expression }> {
    const n = this.argument(context, "n", "count", 0, 1);
    const alpha = this.argument(context, "concentration", "positive", 1, 2);
    return { n, alpha, shape: commonShape(context, [alpha.tensor, { shape: [...n.shape, 1] }]) };
  }

  logDensityInside(x: Expression): Expression {
    const { n, alpha } = this.parameters;
    return logMultisets(alpha, x)
      .sum(-1)
      .sub(logMultisets(alpha.sum(-1), n));
  }

  traced(shape: Dimensions): TracedDistribution {
    const { n, alpha } = this.parameters;
    return {
      family: dirichletMultinomialDraws.storedName,
      args: [spread(alpha, shape), spread(n, shape.slice(0, -1))],
      parts: [],
    };
  }
}

/** Lewandowski, Kurowicka and Joe (2009), as a density of the factor's entries below the diagonal. */
export class LkjCholesky extends Deferred<{ eta: Expression; size: number }> {
  readonly discrete = false;

  override get eventRank(): number {
    return 2;
  }

  read(context: string): Shaped<{ eta: Expression; size: number }> {
    const size = checkCount(context, "size", this.given.size, 2, MAX_CORRELATION_SIZE);
    return { eta: this.argument(context, "eta", "positive", 0), size, shape: [size, size] };
  }

  override support(): Support {
    return { kind: "choleskyCorrelation" };
  }

  contains(x: Expression): Expression {
    return everyInRow(x.square().sum(1).sub(1).abs().le(SUM_TOLERANCE).mul(x.diagonal().gt(0)));
  }

  rowShapes(half: Expression): Expression {
    return this.parameters.eta.add(half.neg().add((this.parameters.size - 1) / 2));
  }

  /** Row i has i free entries, with density ∝ (1 - their squares)^(a - 1) on the unit ball. */
  logDensityInside(x: Expression): Expression {
    const { eta, size } = this.parameters;
    if (x.length !== size)
      throw shapeError(`m.${this.name}`, `${describe(x.tensor)} is not ${size} × ${size}.`);
    const half = this.operand(indices(size - 1, (k) => (k + 1) / 2));
    const a = this.rowShapes(half);
    const constants = logBallConstant(a, half, eta);
    return x.diagonal().slice(1).log().mul(a.sub(1).mul(2)).add(constants).sum();
  }

  traced(): TracedDistribution {
    return { family: lkjCholeskyDraws.storedName, args: [spread(this.parameters.eta, [])], parts: [] };
  }
}
