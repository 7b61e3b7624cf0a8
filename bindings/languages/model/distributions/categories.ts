// Distributions over the categories 0 to count - 1.

import { indices } from "../../../compiler/graph/arrange.js";
import { invalid } from "../../../core/errors.js";
import { logNormalMassBetween } from "../../../distributions/formulas.js";
import { Expression } from "../expression/expression.js";
import { concatenated, lastAxisParts } from "../expression/indexing.js";
import { type Dimensions, isByColumn, nodeOf } from "../expression/tensor.js";
import { logSumExpOfAll } from "./composite.js";
import { Deferred, logProbabilities, type Shaped, type Weights } from "./deferred.js";
import { known, spread, type TracedDistribution } from "./distribution.js";
import { categoricalDraws } from "./joint-draws.js";

abstract class Categories<Read> extends Deferred<Read & { count: number }> {
  readonly discrete = true;

  contains(x: Expression): Expression {
    return x.ge(0).mul(x.lt(this.parameters.count)).mul(x.floor().eq(x));
  }

  /** `x`, with 0 in place of any value that is not a category, so that it can serve as an index. */
  safe(x: Expression): Expression {
    return this.contains(x).select(x, 0);
  }

  /** A tail at a category other than the last. */
  abstract logTailAt(category: Expression, upper: boolean): Expression;

  override logTail(x: Expression, upper: boolean): Expression {
    const last = this.parameters.count - 1;
    const tail =
      last > 0
        ? this.logTailAt(
            x
              .floor()
              .min(last - 1)
              .max(0),
            upper,
          )
        : 0;
    return x.ge(last).select(upper ? -Infinity : 0, x.lt(0).select(upper ? 0 : -Infinity, tail));
  }
}

export class Categorical extends Categories<Weights> {
  read(context: string): Shaped<Weights & { count: number }> {
    const weights = this.readWeights(context);
    const { shape } = weights.logWeights;
    return { ...weights, count: shape[shape.length - 1], shape: shape.slice(0, -1) };
  }

  logDensityInside(x: Expression): Expression {
    return this.#logWeightOf(this.safe(x)).sub(this.parameters.logTotals);
  }

  #logWeightOf(category: Expression): Expression {
    const { logWeights } = this.parameters;
    if (logWeights.shape.length === 1) return logWeights.at(category);
    if (!isByColumn(logWeights.tensor))
      return logWeights.at(
        indices(logWeights.length, (i) => i),
        category,
      );
    const columns = lastAxisParts(logWeights.tensor).map((column) => new Expression(column));
    return columns.reduce((earlier, column, k) => category.eq(k).select(column, earlier));
  }

  logTailAt(category: Expression, upper: boolean): Expression {
    const columns = lastAxisParts(this.parameters.logWeights.tensor).map((column) => new Expression(column));
    const [own, rest] = [upper, !upper].map((above) =>
      logSumExpOfAll(
        columns.map((column, k) => (above ? category.lt(k) : category.ge(k)).select(column, -Infinity)),
      ),
    );
    return rest.sub(own).softplus().neg();
  }

  traced(): TracedDistribution {
    const logs = nodeOf(this.name, logProbabilities(this.parameters).tensor);
    return {
      family: categoricalDraws.storedName,
      args: [logs, this.graph.constant(this.parameters.count)],
      parts: [],
    };
  }
}

/** Category k is where a predictor plus noise falls between cutpoints k - 1 and k. */
abstract class Ordered extends Categories<{ eta: Expression; cuts: Expression }> {
  /** log P(noise > z). The noise is symmetric. */
  abstract logTailOfNoise(z: Expression): Expression;

  read(context: string): Shaped<{ eta: Expression; cuts: Expression; count: number }> {
    const eta = this.argument(context, "predictor", "real", 0, 1, 2);
    const cuts = this.argument(context, "cutpoints", "real", 1);
    if (cuts.length === 0 || known(cuts.slice(1).gt(cuts.slice(0, -1)))?.includes(0)) {
      throw invalid(context, "cutpoints", known(cuts), "one or more rising numbers");
    }
    return { eta, cuts, count: cuts.length + 1, shape: eta.shape };
  }

  /** Numbers and vectors, end to end. */
  joined(...parts: (Expression | number)[]): Expression {
    return new Expression(
      concatenated(
        this.name,
        parts.map((part) => this.operand(part).tensor),
      ),
    );
  }

  logTailAt(category: Expression, upper: boolean): Expression {
    const { eta, cuts } = this.parameters;
    const cut = [...cuts].reduce((earlier, each, k) => category.eq(k).select(each, earlier));
    return this.logTailOfNoise(upper ? cut.sub(eta) : eta.sub(cut));
  }

  traced(shape: Dimensions): TracedDistribution {
    const { eta, cuts } = this.parameters;
    return {
      family: this.name,
      args: [spread(eta, shape), nodeOf(this.name, cuts.tensor)],
      parts: [],
    };
  }
}

export class OrderedLogistic extends Ordered {
  /** logistic(a) - logistic(b) = logistic(a) logistic(-b) (1 - e^(b - a)), which does not cancel. */
  logDensityInside(x: Expression): Expression {
    const { eta, cuts } = this.parameters;
    const category = this.safe(x);
    const edges = this.joined(-Infinity, cuts, Infinity);
    const logWidths = this.joined(0, cuts.slice(0, -1).sub(cuts.slice(1)).expm1().neg().log(), 0);
    const above = eta.sub(edges.at(category.add(1))).softplus();
    const below = edges.at(category).sub(eta).softplus();
    return logWidths.at(category).sub(above).sub(below);
  }

  logTailOfNoise(z: Expression): Expression {
    return z.softplus().neg();
  }
}

export class OrderedProbit extends Ordered {
  logDensityInside(x: Expression): Expression {
    const { eta, cuts } = this.parameters;
    const [category, edges] = [this.safe(x), this.joined(-Infinity, cuts, Infinity)];
    return logNormalMassBetween(edges.at(category).sub(eta), edges.at(category.add(1)).sub(eta));
  }

  logTailOfNoise(z: Expression): Expression {
    return z.neg().logNormalCdf();
  }
}
