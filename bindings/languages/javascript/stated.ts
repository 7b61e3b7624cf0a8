// Finds the parameters of a distribution that is stated by percentiles, or by a mean and an sd, when those are known
// only at run time. Each pair becomes a call in the compiled language. bindings/distributions/stated.ts has the rules.
import { normal } from "../../distributions/families/normal.js";
import { call } from "./calls.js";
import { member } from "./expressions.js";
import { preludeFunction } from "./library.js";
import { refuse } from "./refusal.js";
import type { Translator } from "./translator.js";
import type { Value } from "./values.js";

const BY_MOMENTS: Record<string, string | undefined> = {
  normal: "(mean, sd) => normal(mean, sd)",
  logNormal: `(mean, sd) => {
    check("logNormal", "sd", sd, "positive");
    const variance = op.log1p(op.square(sd / mean));
    return logNormal(op.log(mean) - variance / 2, op.sqrt(variance));
  }`,
  gamma: `(mean, sd) => {
    check("gamma", "sd", sd, "positive");
    return gamma({ shape: op.square(mean / sd), scale: (sd / mean) * sd });
  }`,
  beta: `(mean, sd) => {
    check("beta", "sd", sd, "positive");
    const size = (mean * (1 - mean)) / (sd * sd) - 1;
    return beta(mean * size, (1 - mean) * size);
  }`,
};

/** Each takes two values, and the standard normal's quantiles at their percentiles. */
const BY_PERCENTILES: Record<string, string | undefined> = {
  normal: "(x, y, a, b) => normal(x - (a * (y - x)) / (b - a), (y - x) / (b - a))",
  logNormal: `(x, y, a, b) => {
    const sigma = (op.log(y) - op.log(x)) / (b - a);
    return logNormal(op.log(x) - a * sigma, sigma);
  }`,
};

/** Nothing, unless `given` is such a statement. */
export function statedDistribution(
  t: Translator,
  family: string,
  given: Value | undefined,
): Value | undefined {
  const { w } = t;
  const shape = given?.kind === "runtime" ? given.type.shape : undefined;
  const keys = shape?.kind === "record" && !shape.open ? [...shape.fields.keys()] : [];
  if (!keys.some((key) => /^(p\d|mean$|sd$)/.test(key))) return undefined;
  const chances = keys.map((key) => (key[0] === "p" ? +key.slice(1) / 100 : 0));
  const arePercentiles = keys.length === 2 && chances.every((p) => p > 0 && p < 1);
  const text = `${keys}` === "mean,sd" ? BY_MOMENTS[family] : arePercentiles && BY_PERCENTILES[family];
  if (!text)
    refuse(
      `${family} can be compiled from ${keys.join(" and ")} only if they are fixed. Make it outside, and name it in uses, or give its own parameters.`,
    );
  const record = w.keep(given as Value);
  const scores = arePercentiles ? chances.map((p) => w.fromHost(normal().quantile(p))) : [];
  return call(t, preludeFunction(text), [
    ...keys.map((key) => member(t, record, w.fromHost(key))),
    ...scores,
  ]);
}
