// What the error for an extra argument advises, for the slips that habits from other libraries lead to.

const MANY_DRAWS = "For n draws, write d.fill(new Float64Array(n), rng).";
const ONE_ARRAY = "Give the numbers as one array, as in [1, 2, 3].";

/** The first pattern that matches a function's name gives its remedy. */
const REMEDIES: [name: RegExp, remedy: string][] = [
  [/^rng\.uniform$/, "Write uniform(lower, upper).sample(rng), or rng.fillUniform(out)."],
  [/^rng\.normal$/, "Write normal(mean, sd).sample(rng), or rng.fillNormal(out)."],
  [/^rng\.integer$/, "Write rng.fillInteger(out, lower, upper)."],
  [/^rng\.fillUniform$/, "Write uniform(lower, upper).fill(out, rng)."],
  [/^rng\.fillNormal$/, "Write normal(mean, sd).fill(out, rng)."],
  [/^rng\.choice$/, "Write rng.choice(items, { size, weights, replace })."],
  [/^d\.sample$/, MANY_DRAWS],
  [/^d\.(cdf|quantile)$/, "The upper tail has survival and inverseSurvival."],
  [
    /^categorical$/,
    "It draws an index. For numbers, write discrete(values, weights), and for other values rng.choice(values, { weights }).",
  ],
  [
    /^beta$/,
    "For one from lower to upper, write locationScale(beta(a, b), { location: lower, scale: upper - lower }).",
  ],
  [/^(gamma|inverseGamma)$/, "Give an object such as { shape: 2, scale: 3 }."],
  [/^exponential$/, "Give an object such as { rate: 2 } or { scale: 0.5 }."],
  [/^multivariateNormal$/, "Give an object such as { mean, covariance }."],
  [/^multivariateStudentT$/, "Give an object such as { df, location, scale }."],
  [/^(truncated|m\.truncated|fromDensity|adaptiveRejection)$/, "Give the bounds as { lower, upper }."],
  [/^locationScale$/, "Write locationScale(d, { location, scale })."],
  [/^(product|mixture|m\.mixture|m\.stack|m\.concat)$/, "Give the parts as one array."],
  [
    /^(sum|mean|variance|logSumExp|effectiveSampleSize|normalizeLogWeights|dirichlet|empirical|vector\w+)$/,
    ONE_ARRAY,
  ],
  [/^(rHat|ess[A-Z]\w+|mcse\w+)$/, "Give the chains as one array of arrays."],
  [/^draws\.quantile$/, "Give several probabilities as one array."],
  [/^draws\.(covariance|correlation|tidy)$/, 'Give the names as one array, as in ["a", "b"].'],
  [/^draws\.summary$/, "It has a row for every parameter: find the one that you want by its name."],
  [
    /^run\.checkpoint$/,
    "It returns bytes. To write a file, use saveCheckpoint(path, run) from fermiac/node.",
  ],
  [/^m\.param$/, "Give its options as one object, as in { size, lower, upper }."],
  [/^x\.(add|sub|mul|div|min|max|logAddExp)$/, "It takes two values at a time, so chain the calls."],
  [/^method(\.start)?$/, "Give everything in one object, as in { target, samples, seed }."],
];

const OF_A_FAMILY = `To bound a distribution d, write truncated(d, { lower, upper }). ${MANY_DRAWS}`;

export function remedyFor(name: string, isFamily: boolean): string {
  return REMEDIES.find(([pattern]) => pattern.test(name))?.[1] ?? (isFamily ? OF_A_FAMILY : "");
}
