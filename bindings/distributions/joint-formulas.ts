// The parts of the densities of vectors and matrices that are formulas in single numbers. Each language does the linear
// algebra in its own way, and shares these.
import { LOG_PI } from "../../assembly/math/constants";
import { logGammaRatio } from "./formulas.js";
import { shortcut } from "./shortcut.js";
import type { Term } from "./term.js";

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

/** The log of what normalises (1 - |x|²)^(a - 1) on the unit ball of 2 × `half` dimensions. `a` is large if `eta` is. */
export function logBallConstant<T extends Term<T>>(a: T, half: T, eta: T): T {
  const logRatio = shortcut(
    a,
    [eta],
    () => a.add(half).logGamma().sub(a.logGamma()),
    () => logGammaRatio(a, half),
  );
  return logRatio.sub(half.mul(LOG_PI));
}
