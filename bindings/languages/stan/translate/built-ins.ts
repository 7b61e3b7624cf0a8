// Every built-in function that a Stan program may call, and the intrinsics that they are written with.
import type { Intrinsic } from "../../../compiler/program/intrinsics/intrinsic.js";
import { LINEAR_ALGEBRA } from "../../../compiler/program/intrinsics/linear-algebra.js";
import type { Library } from "../code/index.js";
import { HIDDEN_MARKOV_INTRINSICS } from "../distributions/hidden-markov.js";
import { DISTRIBUTIONS } from "../distributions/index.js";
import { ARRANGEMENT } from "../library/arrangement.js";
import { CONSTRAINTS } from "../library/constraints.js";
import { COVARIANCES } from "../library/covariances.js";
import { ELEMENTARY } from "../library/elementary.js";
import { EQUATION_SOLVERS, integral, root } from "../library/equations.js";
import { HIGHER_ORDER } from "../library/higher-order.js";
import { DECOMPOSITIONS } from "../library/intrinsics.js";
import { MATRICES } from "../library/matrices.js";
import { MATRIX_FUNCTIONS, MATRIX_INTRINSICS } from "../library/matrix-functions.js";
import { ODE_SOLVERS, ode } from "../library/ode.js";
import { OPERATORS } from "../library/operators.js";
import { REDUCTIONS } from "../library/reductions.js";
import { SOLVERS } from "../library/solvers.js";
import { SORTING, sort } from "../library/sorting.js";
import { SPARSE } from "../library/sparse.js";
import { SPECIAL_FUNCTIONS, SPECIAL_INTRINSICS } from "../library/special/index.js";

export const BUILT_INS: Library = {
  ...OPERATORS,
  ...ELEMENTARY,
  ...REDUCTIONS,
  ...ARRANGEMENT,
  ...MATRICES,
  ...SOLVERS,
  ...MATRIX_FUNCTIONS,
  ...SPARSE,
  ...SORTING,
  ...SPECIAL_FUNCTIONS,
  ...COVARIANCES,
  ...CONSTRAINTS,
  ...HIGHER_ORDER,
  ...ODE_SOLVERS,
  ...EQUATION_SOLVERS,
  ...DISTRIBUTIONS,
};

export const INTRINSICS: Readonly<Record<string, Intrinsic>> = {
  ...LINEAR_ALGEBRA,
  ...DECOMPOSITIONS,
  ...MATRIX_INTRINSICS,
  ...SPECIAL_INTRINSICS,
  ...HIDDEN_MARKOV_INTRINSICS,
  sort,
  ode,
  root,
  integral,
};
