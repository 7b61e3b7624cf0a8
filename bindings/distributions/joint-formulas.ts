// The parts of the densities of vectors and matrices that are formulas in single numbers. Each language does the linear
// algebra in its own way, and shares these.
import { LOG_PI } from "../../assembly/math/constants";
import { logGammaRatio } from "./formulas.js";
import { shortcut } from "./shortcut.js";
import { logFactorial, type Term } from "./term.js";

/** `squares` is the squared Mahalanobis distance, and `logScale` is half the log determinant of the scale matrix. */
export function multivariateStudentTLogDensity<T extends Term<T>>(
  squares: T,
  logScale: T,
  size: T | number,
  df: T,
): T {
  const power = df.add(size).mul(0.5);
  const half = typeof size === "number" ? size / 2 : size.mul(0.5);
  const logVolume = (): T => df.log().add(LOG_PI).mul(half);
  const textbook = (): T => {
    const constant = power.logGamma().sub(df.mul(0.5).logGamma()).sub(logVolume());
    return constant.sub(logScale).sub(squares.div(df).log1p().mul(power));
  };
  return shortcut(squares, [df], textbook, () =>
    logGammaRatio(df.mul(0.5), df.apply("a distribution", "broadcast", half))
      .sub(logVolume().add(logScale))
      .sub(squares.eq(0).select(0, squares.log().sub(df.log()).softplus()).mul(power)),
  );
}

/** log(Γ(a + step) / Γ(a)). `a` is large only if `size` is. */
export function logRisingFactorial<T extends Term<T>>(a: T, step: T, size = a): T {
  return shortcut(
    a,
    [size],
    () => a.add(step).logGamma().sub(a.logGamma()),
    () => logGammaRatio(a, step),
  );
}

/** What a count adds to a Dirichlet-multinomial's log mass. The same term of the totals is taken from their sum. */
export function logMultisets<T extends Term<T>>(concentration: T, count: T): T {
  return logRisingFactorial(concentration, count).sub(logFactorial(count));
}

/**
 * For a Wishart, `trace` and `logRatio` are the trace and log determinant of scale⁻¹ x, and for its inverse those of
 * x⁻¹ scale. `logGammas` is the sum of log Γ((df - i) / 2) for i below the size.
 */
export function wishartLogDensity<T extends Term<T>>(
  trace: T,
  logRatio: T,
  logDeterminant: T,
  logGammas: T,
  df: T,
  size: T,
): T {
  const twiceKernel = df.mul(logRatio).sub(trace).sub(size.add(1).mul(logDeterminant));
  const perRow = df.mul(Math.LN2 / 2).add(size.sub(1).mul(LOG_PI / 4));
  return twiceKernel.mul(0.5).sub(perRow.mul(size).add(logGammas));
}

/** The log of what normalises (1 - |x|²)^(a - 1) on the unit ball of 2 × `half` dimensions. `a` is large if `eta` is. */
export function logBallConstant<T extends Term<T>>(a: T, half: T, eta: T): T {
  return logRisingFactorial(a, half, eta).sub(half.mul(LOG_PI));
}
