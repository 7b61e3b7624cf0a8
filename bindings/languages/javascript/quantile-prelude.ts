// The quantiles that have closed forms, written in the compiled language as the functions of prelude.ts are, so that they
// have gradients and run in SIMD. Each takes the chances below and above the point, and then the family's parameters.
// The lesser of the two chances is exact.

export const QUANTILES: Record<string, string | undefined> = {
  normal: "(p, q, mean, sd) => mean + sd * normalScore(p, q)",
  logNormal: "(p, q, mu, sigma) => op.exp(mu + sigma * normalScore(p, q))",
  uniform: "(p, q, lower, upper) => (p < q ? lower + p * (upper - lower) : upper - q * (upper - lower))",
  logUniform: "(p, q, lower, upper) => op.exp(q * op.log(lower) + p * op.log(upper))",
  exponential: "(p, q, rate) => hazardAt(p, q) / rate",
  weibull: "(p, q, shape, scale) => scale * op.exp(op.log(hazardAt(p, q)) / shape)",
  pareto: "(p, q, shape, scale) => scale * op.exp(hazardAt(p, q) / shape)",
  gumbel: "(p, q, location, scale) => location - scale * op.log(hazardAt(q, p))",
  logistic: "(p, q, location, scale) => location + scale * op.log(p / q)",
  laplace: "(p, q, location, scale) => location + (p < q ? scale : -scale) * op.log(2 * op.min(p, q))",
  cauchy: "(p, q, location, scale) => location + (p < q ? -scale : scale) / Math.tan(Math.PI * op.min(p, q))",
  triangular: `(p, q, lower, mode, upper) => {
    const width = upper - lower;
    return p * width < mode - lower ? lower + op.sqrt(p * width * (mode - lower)) : upper - op.sqrt(q * width * (upper - mode));
  }`,
  // This one only leads to the beta's, which is a call of the library.
  pert: `(p, q, lower, mode, upper, weight) => {
    const width = upper - lower, a = 1 + weight * ((mode - lower) / width), b = 1 + weight * ((upper - mode) / width);
    return p < q ? lower + width * beta(a, b).quantile(p) : upper - width * beta(b, a).quantile(q);
  }`,
};

export const QUANTILE_HELPERS: Record<string, string | undefined> = {
  hazardAt: "(p, q) => (p < q ? -op.log1p(-p) : -op.log(q))",
  // Abramowitz and Stegun's 26.2.23 is within 5e-4. Halley's method on the log of the cdf then triples the digits twice.
  normalScore: `(p, q) => {
    const least = op.min(p, q), target = op.log(op.max(least, 5e-324)), r = op.sqrt(-2 * target);
    const improved = (z) => {
      const logCdf = op.logNormalCdf(z), slope = op.exp(-0.5 * z * z - 0.9189385332046728 - logCdf);
      const step = (logCdf - target) / slope;
      return z - step / (1 + 0.5 * step * (z + slope));
    };
    const rough = (2.515517 + r * (0.802853 + r * 0.010328)) / (1 + r * (1.432788 + r * (0.189269 + r * 0.001308))) - r;
    const z = improved(improved(rough));
    return (p < q ? 1 : -1) * (least > 0 ? z : -Infinity);
  }`,
};
