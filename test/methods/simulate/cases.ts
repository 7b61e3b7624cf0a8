// Models with known answers, and plain formulas to check results by.
export const METHODS = ["plain", "antithetic", "latin-hypercube", "sobol"] as const;

/** Ishigami and Homma's function with a = 7 and b = 0.1, and its indices from the closed forms of its variances. */
export function ishigami(F) {
  const angle = F.uniform(-Math.PI, Math.PI);
  const [x, y, xz] = [
    (1 + (0.1 * Math.PI ** 4) / 5) ** 2 / 2,
    49 / 8,
    0.01 * Math.PI ** 8 * (1 / 18 - 1 / 50),
  ];
  const all = x + y + xz;
  return {
    model: {
      inputs: { x: angle, y: angle, z: angle },
      f: ({ x, y, z }) => Math.sin(x) * (1 + 0.1 * z ** 4) + 7 * Math.sin(y) ** 2,
    },
    firstOrder: { x: x / all, y: y / all, z: 0 },
    total: { x: (x + xz) / all, y: y / all, z: xz / all },
  };
}

/** Sobol's g function. Its factors have mean 1 and variance 1 / (3 (1 + a)²). */
export function sobolG(F) {
  const a = [0, 1, 4.5, 9];
  const parts = a.map((each) => 1 / (3 * (1 + each) ** 2));
  const product = parts.reduce((all, part) => all * (1 + part), 1);
  const byName = (share) =>
    Object.fromEntries(parts.map((part, i) => [`x[${i}]`, share(part) / (product - 1)]));
  return {
    model: {
      inputs: { x: a.map(() => F.uniform(0, 1)) },
      f: ({ x }) => a.reduce((all, each, i) => (all * (Math.abs(4 * x[i] - 2) + each)) / (1 + each), 1),
    },
    firstOrder: byName((part) => part),
    total: byName((part) => (part * product) / (1 + part)),
  };
}

function midRanks(values: Float64Array) {
  const sorted = values.slice().sort();
  const first = new Map<number, number>();
  const last = new Map<number, number>();
  for (const [rank, value] of sorted.entries()) {
    if (!first.has(value)) first.set(value, rank);
    last.set(value, rank);
  }
  return values.map((value) => (first.get(value) + last.get(value) - values.length + 1) / 2);
}

export function spearman(x: Float64Array, y: Float64Array) {
  const [a, b] = [midRanks(x), midRanks(y)];
  const dot = (u, v) => u.reduce((sum, value, i) => sum + value * v[i], 0);
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

export const holds = ([lower, upper]: readonly number[], truth: number) => lower <= truth && truth <= upper;

/**
 * The fewest of `trials` intervals that may hold the truth. If each does with a chance of 0.95, fewer do once in
 * 100,000 times.
 */
export function leastCovered(trials: number) {
  let mass = 0.95 ** trials;
  for (let missed = 0, reached = mass; ; missed++) {
    if (1 - reached < 1e-5) return trials - missed;
    mass *= ((trials - missed) / (missed + 1)) * (0.05 / 0.95);
    reached += mass;
  }
}

export function thrownBy(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown.");
}
