// Fermiac's functions of arrays, written in the compiled language as those of prelude.ts are. A model's versions need
// their lengths, which are not known while translating. `check(where, name, value, range)` refuses a value.

/** By the names that they are exported under. */
export const LIBRARY_FUNCTIONS: Record<string, string | undefined> = {
  sum: `(values, weights) => {
    checkWeights("sum", values, weights);
    return weightedSum(values, weights);
  }`,
  mean: `(values, weights) => weightedSum(values, weights) / totalWeight("mean", values, weights)`,
  variance: `(values, weights) => op.max(0, sampleCovariance("variance", values, values, weights))`,
  covariance: `(x, y, weights) => sampleCovariance("covariance", x, y, weights)`,
  sd: `(values, weights) => op.sqrt(op.max(0, sampleCovariance("sd", values, values, weights)))`,
  correlation: `(x, y, weights) => {
    const scale = sd(x, weights) * sd(y, weights);
    return scale > 0 ? op.max(-1, op.min(1, sampleCovariance("correlation", x, y, weights) / scale)) : NaN;
  }`,
  median: "(values) => quantile(values, 0.5)",
  quantile: `(values, wanted) => {
    check("quantile", "the number of values", values.length, "positive");
    const sorted = Float64Array.from(values).sort(), last = sorted[sorted.length - 1];
    const at = (p) => {
      check("quantile", "probability", p, "probability");
      const position = 1 + (sorted.length - 1) * p, rank = op.floor(position) - 1, share = position - 1 - rank;
      const low = sorted[rank], high = share > 0 ? sorted[rank + 1] : low;
      return last !== last ? NaN : low === high ? low : (1 - share) * low + share * high;
    };
    return isList(wanted) ? Array.from(wanted, at) : at(wanted);
  }`,
  effectiveSampleSize: `(weights) => {
    const total = totalWeight("effectiveSampleSize", weights, weights);
    return 1 / weights.reduce((squares, weight) => squares + op.square(weight / total), 0);
  }`,
  // The shift is finite, since -Infinity less -Infinity is NaN.
  logSumExp: `(values) => {
    if (values.length === 2) return op.logAddExp(values[0], values[1]);
    const shift = values.reduce((most, x) => op.larger(most, x), -Number.MAX_VALUE);
    return shift + op.log(values.reduce((total, x) => total + op.exp(op.unshift(x, shift)), 0));
  }`,
  normalizeLogWeights: `(logs) => {
    const shift = logs.reduce((most, x) => op.larger(most, x), -Number.MAX_VALUE);
    const weights = Float64Array.from(logs, (x) => op.exp(x - shift));
    const total = weightedSum(weights);
    check("normalizeLogWeights", "the sum of the weights", total, "positive");
    return weights.map((weight) => weight / total);
  }`,
  vectorExp: "(values) => Float64Array.from(values, (x) => op.exp(x))",
  vectorLog: "(values) => Float64Array.from(values, (x) => op.log(x))",
  // The count of totals that a uniform passes is what the library's binary search finds.
  categorical: `(weights) => {
    const total = totalWeight("categorical", weights, weights);
    return {
      logDensity: (x) => op.log(weights.reduce((own, weight, k) => own + (x === k ? weight : 0), 0) / total),
      sample(rng) {
        const position = rng.uniform() * total;
        let index = 0, below = 0;
        for (let k = 0; k < weights.length - 1; k++) index += (below += weights[k]) <= position;
        return index;
      },
    };
  }`,
  // The library sorts the values, and then draws by inversion.
  discrete: `(values, weights) => {
    const total = totalWeight("discrete", values, weights);
    const weightIf = (holds) => values.reduce((sum, v, k) => sum + (holds(v) ? (given(weights) ? weights[k] : 1) : 0), 0);
    return {
      logDensity: (x) => op.log(weightIf((v) => v === x) / total),
      cdf: (x) => weightIf((v) => v <= x) / total,
      survival: (x) => weightIf((v) => v > x) / total,
      sample(rng) {
        const position = rng.uniform() * total;
        return values.reduce((least, x) => (x < least && weightIf((v) => v <= x) > position ? x : least), Infinity);
      },
    };
  }`,
  // The next three are written with families of one variable. A Dirichlet is gammas, given that they sum to 1.
  dirichlet: `(shapes) => {
    for (const shape of shapes) check("dirichlet", "every concentration", shape, "positive");
    const total = weightedSum(shapes);
    const logOf = (shape, x) => gamma({ shape, rate: total }).logDensity(x);
    return {
      logDensity(x) {
        checkLength(x, shapes);
        const value = shapes.reduce((sum, shape, k) => sum + logOf(shape, x[k]), -logOf(total, 1));
        return op.abs(weightedSum(x) - 1) <= 1e-9 ? value : -Infinity;
      },
    };
  }`,
  // A multinomial is Poissons, given that they sum to n.
  multinomial: `(n, weights) => {
    check("multinomial", "n", n, "count");
    const scale = n / totalWeight("multinomial", weights, weights);
    return {
      logDensity(x) {
        checkLength(x, weights);
        const value = weights.reduce((sum, weight, k) => sum + poisson(scale * weight).logDensity(x[k]), 0);
        return weightedSum(x) === n ? value - poisson(n).logDensity(n) : -Infinity;
      },
    };
  }`,
  // Each coordinate is normal, given those before it. The rows of the Cholesky factor say how.
  multivariateNormal: `({ mean, covariance }) => {
    const where = "multivariateNormal", size = mean.length, lower = [];
    const entry = (i, j) => (isList(covariance[0]) ? covariance[i][j] : covariance[i * size + j]);
    for (let i = 0; i < size; i++) {
      lower.push(new Float64Array(i + 1));
      for (let j = 0; j <= i; j++) {
        const asymmetry = op.abs(entry(i, j) - entry(j, i));
        const allowed = 1e-9 * op.sqrt(op.abs(entry(i, i) * entry(j, j)));
        check(where, "the margin by which covariance is symmetric", allowed - asymmetry, "nonNegative");
        let rest = entry(i, j);
        for (let k = 0; k < j; k++) rest -= lower[i][k] * lower[j][k];
        if (j === i) check(where, "each conditional variance", rest, "positive");
        lower[i][j] = j === i ? op.sqrt(rest) : rest / lower[j][j];
      }
    }
    return {
      logDensity(x) {
        checkLength(x, mean);
        const scores = new Float64Array(size);
        let total = 0;
        for (let i = 0; i < size; i++) {
          let centre = mean[i];
          for (let k = 0; k < i; k++) centre += lower[i][k] * scores[k];
          scores[i] = (x[i] - centre) / lower[i][i];
          total += normal(centre, lower[i][i]).logDensity(x[i]);
        }
        return total;
      },
      sample(rng) {
        const scores = Float64Array.from(lower, () => rng.normal());
        return scores.map((_, i) => lower[i].reduce((x, factor, k) => x + factor * scores[k], mean[i]));
      },
    };
  }`,
  mixture: `(components, weights) => {
    const logTotal = op.log(totalWeight("mixture", components, weights));
    const mixed = (logOf) =>
      logSumExp(components.map((each, k) => logOf(each) + (given(weights) ? op.log(weights[k]) : 0))) - logTotal;
    const logCdf = (x) => mixed((each) => each.logCdf(x));
    const logSurvival = (x) => mixed((each) => each.logSurvival(x));
    return {
      logDensity: (x) => mixed((each) => each.logDensity(x)),
      sample: (rng) => components[categorical(given(weights) ? weights : components.map(() => 1)).sample(rng)].sample(rng),
      logCdf,
      logSurvival,
      cdf: (x) => op.exp(logCdf(x)),
      survival: (x) => op.exp(logSurvival(x)),
    };
  }`,
};

export const LIBRARY_HELPERS: Record<string, string | undefined> = {
  choice: "(rng, items) => items[rng.integer(0, items.length)]",
  weightedChoice: `(rng, items, weights) => {
    checkWeights("rng.choice", items, weights);
    return items[categorical(weights).sample(rng)];
  }`,
  repeated: "(size, draw) => Array.from({ length: size }, () => draw())",
  checkLength: `(x, other) => check("logDensity", "the length of x less the dimension", x.length - other.length, "zero")`,
  checkWeights: `(where, values, weights) => {
    if (given(weights)) {
      check(where, "the number of weights less that of values", weights.length - values.length, "zero");
      for (const weight of weights) check(where, "every weight", weight, "nonNegative");
    }
  }`,
  totalWeight: `(where, values, weights) => {
    checkWeights(where, values, weights);
    const total = given(weights) ? weightedSum(weights) : values.length;
    check(where, given(weights) ? "the sum of the weights" : "the number of values", total, "positive");
    return total;
  }`,
  weightedSum: `(values, weights) =>
    values.reduce((total, x, i) => total + (given(weights) ? op.weigh(weights[i], x) : x), 0)`,
  sampleCovariance: `(where, x, y, weights) => {
    check(where, "the difference of the lengths", x.length - y.length, "zero");
    const total = totalWeight(where, x, weights);
    const xMean = weightedSum(x, weights) / total, yMean = weightedSum(y, weights) / total;
    const products = weightedSum(Array.from(x, (value, i) => (value - xMean) * (y[i] - yMean)), weights);
    const squares = given(weights) ? weightedSum(weights, weights) : total;
    return products / (total - squares / total);
  }`,
};
