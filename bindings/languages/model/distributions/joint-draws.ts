// Draws from the distributions that do not work element by element: categories, vectors and correlation factors.
// Each has two forms: in numbers for prediction, and as a formula in noise for a state-space model.
import { exp } from "../../../../assembly/math/exp";
import { log } from "../../../../assembly/math/log";
import { add, div, map, mul, select } from "../../../compiler/graph/algebra.js";
import { concat, gather, indices, slice, transpose } from "../../../compiler/graph/arrange.js";
import { matmul } from "../../../compiler/graph/compound.js";
import type { Node } from "../../../compiler/graph/node.js";
import { chiSquaredNoise } from "../../../distributions/families/chi-squared.js";
import {
  beta,
  categorical,
  chiSquared,
  dirichlet,
  dirichletMultinomial,
  inverseWishart,
  multinomial,
  wishart,
} from "../../../distributions/index.js";
import type { Noise } from "../../../distributions/term.js";
import type { Rng } from "../../../random/rng.js";
import { Expression } from "../expression/expression.js";
import { element } from "./library.js";

/** Gives noise of `length` values at a time. */
export type NoiseSource = (length: number) => Noise<Expression>;

export interface JointDraws {
  /** What saved models and checkpoints call it. It must never change. */
  readonly storedName: string;
  /** Writes draw number `index` to `out`. */
  sample(args: readonly Float64Array[], index: number, out: Float64Array, rng: Rng): void;
  /** `length` values in all, of which `width` make one draw. */
  fromNoise?(source: NoiseSource, args: readonly Node[], length: number, width: number): Node;
}

export function asVector(node: Node): Expression {
  return new Expression({ graph: node.graph, shape: [node.length], node });
}

export function asNode({ tensor }: Expression): Node {
  return tensor.node as Node;
}

function rowOf(values: Float64Array, row: number, width: number): Float64Array {
  return Float64Array.from({ length: width }, (_, k) => element(values, (row * width + k) % values.length));
}

/** Each of `values`, `times` in a row. */
export function repeatEach(values: Node, times: number): Node {
  return gather(values, values.graph.data(indices(values.length * times, (i) => Math.floor(i / times))));
}

/** For each element, the index of one of `logWeights`. A weight of 0 spans no interval, and so is never picked. */
export function pick(source: NoiseSource, logWeights: readonly Node[], length: number): Node {
  const totals: Node[] = [];
  for (const logWeight of logWeights) totals.push(add(totals.at(-1) ?? 0, map("exp", logWeight)));
  const position = mul(asNode(source(length).uniform()), totals[totals.length - 1]);
  return totals
    .slice(0, -1)
    .reduce((index, total) => add(index, map("le", total, position)), position.graph.constant(0));
}

export const categoricalDraws: JointDraws = {
  storedName: "categorical",
  sample([logs, count], index, out, rng) {
    out[0] = categorical(rowOf(logs, index, count[0]).map(exp)).sample(rng);
  },
  fromNoise(source, [logs, count], length) {
    const categories = (count.values as Float64Array)[0];
    const rows = logs.length / categories;
    const draws = Array.from({ length }, (_, i) => {
      const row = Array.from({ length: categories }, (_, k) => slice(logs, (i % rows) * categories + k, 1));
      return pick(source, row, 1);
    });
    return concat(draws);
  },
};

/** The category is the number of cutpoints below the predictor plus noise, which is given in both forms. */
function orderedDraws(
  storedName: string,
  draw: (rng: Rng) => number,
  formula: (noise: Noise<Expression>) => Expression,
): JointDraws {
  return {
    storedName,
    sample([predictor, cutpoints], index, out, rng) {
      const latent = element(predictor, index) + draw(rng);
      out[0] = cutpoints.reduce((category, cut) => category + +(latent > cut), 0);
    },
    fromNoise(source, [predictor, cutpoints], length) {
      const latent = asVector(predictor).add(formula(source(length)));
      return asNode([...asVector(cutpoints)].map((cut) => latent.gt(cut)).reduce((a, b) => a.add(b)));
    },
  };
}

const logit = (p: number): number => log(p / (1 - p));

const orderedLogisticDraws = /* @__PURE__ */ orderedDraws(
  "orderedLogistic",
  (rng) => logit(rng.uniform()),
  (noise) => noise.uniform().logit(),
);

const orderedProbitDraws = /* @__PURE__ */ orderedDraws(
  "orderedProbit",
  (rng) => rng.normal(),
  (noise) => noise.normal(),
);

/** The multivariate normal, or with `df` Student's t. `factor` is the lower Cholesky factor. */
export const ellipticalDraws: JointDraws = {
  storedName: "multivariateNormal",
  sample([mean, factor, df], index, out, rng) {
    const size = out.length;
    const stretch = df ? Math.sqrt(df[0] / chiSquared(df[0]).sample(rng)) : 1;
    const noise = out.map(() => stretch * rng.normal());
    out.set(rowOf(mean, index, size));
    for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) out[i] += factor[i * size + j] * noise[j];
  },
  fromNoise(source, [mean, factor, df], length, size) {
    const rows = length / size;
    const isLower = factor.graph.data(indices(size * size, (at) => +(at % size <= Math.floor(at / size))));
    const noise = asNode(source(length).normal());
    const steps = matmul(noise, transpose(select(isLower, factor, 0), size, size), rows, size, size);
    if (!df) return add(mean, steps);
    const squares = asNode(chiSquaredNoise(source(rows), asVector(df)));
    return add(mean, mul(steps, repeatEach(map("sqrt", div(df, squares)), size)));
  },
};

export const dirichletDraws: Required<JointDraws> = {
  storedName: "dirichlet",
  sample([concentration], index, out, rng) {
    out.set(dirichlet(rowOf(concentration, index, out.length)).sample(rng));
  },
  // Gammas over their sum. One with a small shape would underflow, so take the log of Gamma(shape + 1) × U^(1 / shape).
  fromNoise(source, [concentration], length, width) {
    const [noise, shape] = [source(length), asVector(concentration)];
    const logGammas = noise.gamma(shape.add(1)).log().add(noise.uniform().log().div(shape));
    return asNode(logGammas.reshape(length / width, width).softmax());
  },
};

export const multinomialDraws: Required<JointDraws> = {
  storedName: "multinomial",
  sample([logs, n], index, out, rng) {
    out.set(multinomial(element(n, index), rowOf(logs, index, out.length).map(exp)).sample(rng));
  },
  // Each category takes a binomial share of the trials that are left, from the last category down.
  fromNoise(source, [logs, n], length, width) {
    const rows = length / width;
    const shares = [...asVector(logs).exp().reshape(rows, width).transpose()];
    const totals: Expression[] = [];
    for (const share of shares) totals.push(share.add(totals.at(-1) ?? 0));
    const counts: Node[] = [];
    let left = asVector(n);
    for (let k = width - 1; k > 0; k--) {
      const count = source(rows).binomial(left, totals[k].eq(0).select(0, shares[k].div(totals[k]).min(1)));
      counts.unshift(asNode(count));
      left = left.sub(count);
    }
    return transpose(concat([asNode(left), ...counts]), width, rows);
  },
};

export const dirichletMultinomialDraws: JointDraws = {
  storedName: "dirichletMultinomial",
  sample([concentration, n], index, out, rng) {
    out.set(dirichletMultinomial(element(n, index), rowOf(concentration, index, out.length)).sample(rng));
  },
  fromNoise(source, [concentration, n], length, width) {
    const shares = dirichletDraws.fromNoise(source, [concentration], length, width);
    return multinomialDraws.fromNoise(source, [map("log", shares), n], length, width);
  },
};

const wishartDraws = (storedName: string, make: typeof wishart): JointDraws => ({
  storedName,
  sample: ([[df], scale], _index, out, rng) => out.set(make({ df, scale }).sample(rng)),
});

/** The onion method: each row is a uniform direction, with a squared length that is a beta. */
export const lkjCholeskyDraws: JointDraws = {
  storedName: "lkjCholesky",
  sample([[eta]], _index, out, rng) {
    const size = Math.sqrt(out.length);
    out.fill(0);
    out[0] = 1;
    for (let i = 1; i < size; i++) {
      const rest = beta(eta + (size - 1 - i) / 2, i / 2).sample(rng);
      const direction = Array.from({ length: i }, () => rng.normal());
      const scale = Math.sqrt((1 - rest) / direction.reduce((total, x) => total + x * x, 0));
      out.set([...direction.map((x) => x * scale), Math.sqrt(rest)], i * size);
    }
  },
};

const ALL = [
  categoricalDraws,
  orderedLogisticDraws,
  ellipticalDraws,
  dirichletDraws,
  multinomialDraws,
  lkjCholeskyDraws,
  orderedProbitDraws,
  dirichletMultinomialDraws,
  /* @__PURE__ */ wishartDraws("wishart", wishart),
  /* @__PURE__ */ wishartDraws("inverseWishart", inverseWishart),
];

export function jointDrawsOf(name: string): JointDraws | undefined {
  return ALL.find(({ storedName }) => storedName === name);
}
