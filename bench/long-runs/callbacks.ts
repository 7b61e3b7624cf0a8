// The functions of the long-run benchmarks, in a module so that workers can load them.
export const bowl = (x: Float64Array): number => -0.5 * (x[0] * x[0] + (x[1] - x[0]) * (x[1] - x[0]));
export const square = (x: number): number => x * x;
export const likelihood = (x: number): number => -2 * (x - 1) * (x - 1);

/** The log likelihood of 500 points under Student's t, which takes some microseconds. */
export function costly(x: number): number {
  let total = 0;
  for (let i = 0; i < 500; i++) total -= 2.5 * Math.log(1 + (x - i / 500) ** 2 / 4);
  return total;
}
