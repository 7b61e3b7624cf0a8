// The Dirichlet-multinomial distribution.
import { kernelModule } from "#kernels/uncommon";
import * as kernel from "../../../assembly/distributions/families/dirichlet-multinomial";
import { sharesOf } from "../../random/weights.js";
import type { DistributionFamily } from "../built-in.js";
import { checkTrials } from "../counts.js";
import type { Distribution } from "../distribution.js";
import { BuiltInMultivariate, indicatorVariances } from "../multivariate.js";
import { checkConcentrations } from "./dirichlet.js";

const family: DistributionFamily = {
  module: kernelModule,
  name: "dirichletMultinomial",
  point: kernel.dirichletMultinomialPoint,
  block: kernel.dirichletMultinomialBlock,
  fill: kernel.dirichletMultinomialFill,
};

/**
 * The counts of each outcome in `n` trials, whose shared chances are `dirichlet(concentrations)`.
 *
 * @param n - The number of trials, below 2^53.
 * @param concentrations - Two or more numbers above 0. The smaller they are, the more the counts vary.
 * @example
 * ```ts
 * import { dirichletMultinomial, Rng } from "fermiac";
 *
 * console.log(dirichletMultinomial(100, [1, 2, 7]).sample(new Rng(1)));
 * ```
 */
export function dirichletMultinomial(
  n: number,
  concentrations: ArrayLike<number>,
): Distribution<Float64Array> {
  checkTrials(family.name, n);
  const [shapes, total] = checkConcentrations(family.name, concentrations);
  const values = new Float64Array(2 * shapes.length - 1);
  values[0] = n;
  for (let axis = shapes.length - 2, rest = 0; axis >= 0; axis--) {
    rest += shapes[axis + 1];
    values.set([shapes[axis], rest], 1 + 2 * axis);
  }
  const shares = sharesOf(shapes);
  return new BuiltInMultivariate({
    family,
    values,
    args: [n, shapes],
    mean: shares.map((share) => n * share),
    variance: indicatorVariances(shares, n * ((n + total) / (1 + total))),
  });
}
