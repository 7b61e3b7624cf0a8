// The core methods as tight hand-written loops on d3-random. Constants are hoisted and nothing is allocated in a loop.
import { randomCauchy, randomLcg, randomNormal } from "d3-random";

const LOG_GAMMA_10 = 12.801827480081469;
const LOG_SQRT_TWO_PI = 0.9189385332046728;

export const gammaLog = (x: number): number => (x > 0 ? 9 * Math.log(x) - x - LOG_GAMMA_10 : -Infinity);

export const normalLog = (x: number): number => -0.5 * x * x - LOG_SQRT_TWO_PI;

/** A normal with mean (4, 4), variances 1 and correlation 0.8. */
export function correlatedLog(x: number, y: number): number {
  const dx = x - 4;
  const dy = y - 4;
  return -(dx * dx - 1.6 * dx * dy + dy * dy) * (1 / 0.72);
}

/** Gamma(10, 1) under Cauchy(9, √19). */
export function rejectionLoop(samples: number, logBound: number): Float64Array {
  const uniform = randomLcg(1);
  const propose = randomCauchy.source(uniform)(9, Math.sqrt(19));
  const logScale = Math.log(Math.PI * Math.sqrt(19));
  const draws = new Float64Array(samples);
  for (let kept = 0; kept < samples; ) {
    const x = propose();
    const proposalLog = -Math.log(1 + (x - 9) * (x - 9) * (1 / 19)) - logScale;
    if (Math.log(uniform()) < gammaLog(x) - proposalLog - logBound) draws[kept++] = x;
  }
  return draws;
}

/** N(0, 1) from N(6, 1): the draws, their log weights and the log normaliser. */
export function importanceLoop(samples: number): unknown {
  const propose = randomNormal.source(randomLcg(1))(6, 1);
  const draws = new Float64Array(samples);
  const logWeights = new Float64Array(samples);
  let largest = -Infinity;
  for (let i = 0; i < samples; i++) {
    const x = propose();
    const logWeight = normalLog(x) - normalLog(x - 6);
    draws[i] = x;
    logWeights[i] = logWeight;
    if (logWeight > largest) largest = logWeight;
  }
  let sum = 0;
  for (let i = 0; i < samples; i++) sum += Math.exp(logWeights[i] - largest);
  return { draws, logWeights, logNormalizer: largest + Math.log(sum / samples) };
}

export function metropolisLoop(steps: number, scale: number): Float64Array {
  const uniform = randomLcg(1);
  const step = randomNormal.source(uniform)(0, scale);
  const draws = new Float64Array(2 * steps);
  let x = 4;
  let y = 4;
  let current = correlatedLog(x, y);
  for (let i = 0; i < steps; i++) {
    const nextX = x + step();
    const nextY = y + step();
    const next = correlatedLog(nextX, nextY);
    if (next >= current || Math.log(uniform()) < next - current) {
      x = nextX;
      y = nextY;
      current = next;
    }
    draws[2 * i] = x;
    draws[2 * i + 1] = y;
  }
  return draws;
}
