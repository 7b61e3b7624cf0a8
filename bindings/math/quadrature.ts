// Integrals of smooth functions of one variable.
import { GAUSS_PAIRS, gaussNode, gaussWeight } from "../../assembly/math/gauss-legendre";

const MAX_SPLITS = 200;

/** @internal The integral of f by the 12-point rule, which is exact for polynomials up to degree 23. */
export function gaussLegendre(f: (x: number) => number, from: number, to: number): number {
  const half = (to - from) / 2;
  const middle = from + half;
  let sum = 0;
  for (let i = 0; i < GAUSS_PAIRS; i++) {
    sum += gaussWeight(i) * (f(middle - half * gaussNode(i)) + f(middle + half * gaussNode(i)));
  }
  return sum * half;
}

/**
 * @internal The integral of f. The interval with the largest error is halved until each error is below `tolerance` ×
 * (|integral| + `size`).
 */
export function adaptiveIntegral(
  f: (x: number) => number,
  from: number,
  to: number,
  tolerance: number,
  size = 0,
): number {
  const spans = [{ from, to, value: gaussLegendre(f, from, to), error: Infinity }];
  const allowed = tolerance * (size + Math.abs(spans[0].value));
  for (let splits = 0; splits < MAX_SPLITS; splits++) {
    const worst = spans.reduce((a, b) => (b.error > a.error ? b : a));
    if (!(worst.error > allowed)) break;
    const middle = worst.from + (worst.to - worst.from) / 2;
    const left = gaussLegendre(f, worst.from, middle);
    const right = gaussLegendre(f, middle, worst.to);
    const error = Math.abs(left + right - worst.value);
    spans.push({ from: middle, to: worst.to, value: right, error });
    Object.assign(worst, { to: middle, value: left, error });
  }
  return spans.reduce((sum, span) => sum + span.value, 0);
}
