// Hidden Markov models. Each function takes the log densities with a column for each step, the transition matrix and
// the chances of the first state.
import { backward, forward } from "#kernels/hidden-markov";
import type { Intrinsic } from "../../../compiler/program/intrinsics/intrinsic.js";
import {
  add,
  allocate,
  applyIntrinsic,
  assign,
  type Container,
  checkSizes,
  computed,
  eq,
  type Library,
  loop,
  mul,
  type Scalar,
  select,
  sub,
  variable,
  vector,
} from "../code/index.js";
import { numerical } from "../library/intrinsics.js";
import { checkSquare, transpose } from "../library/matrices.js";
import { drawCategory } from "./categories.js";
import { checkedAs } from "./domains.js";

type Arguments = [logDensities: Container, transitions: Container, first: Container];

export const HIDDEN_MARKOV_INTRINSICS: Readonly<Record<string, Intrinsic>> = {
  // Only the last output, the log marginal density, has a gradient.
  hmmForward: numerical(
    ([states, steps]) => 2 * states * steps + 1,
    forward,
    (out, input, result, weights, states, steps) =>
      backward(out, input, result, weights[2 * states * steps], states, steps),
  ),
  // As in Stan, the smoothed chances have no gradient.
  hmmSmooth: numerical(
    ([states, steps]) => states * (steps + states + 1),
    (out, input, states, steps) => {
      const filtered = new Float64Array(2 * states * steps + 1);
      forward(filtered, input, states, steps);
      backward(out, input, filtered, 1, states, steps);
    },
    (out) => void out.fill(0),
  ),
};

/** The intrinsic's result, as a matrix with a row for each step that may run on past the last. */
function run(intrinsic: string, ...[logDensities, given, first]: Arguments): Container {
  const transitions = computed(given);
  const [states, steps] = [checkSquare(transitions), logDensities.columns];
  checkSizes(states, logDensities.rows, "the numbers of states");
  checkSizes(states, first.length, "the numbers of states");
  loop(states, (i) => checkedAs("simplex", "each row of Gamma", transitions.item(i)));
  const args = [transpose(logDensities), transitions, checkedAs("simplex", "rho", first)];
  return applyIntrinsic(intrinsic, args, [states, steps], "matrix", [steps, states]);
}

/** Forward filtering and backward sampling. */
function drawStates(...[logDensities, given, first]: Arguments): Container {
  const transitions = computed(given);
  const filtered = run("hmmForward", logDensities, transitions, first);
  const [path, next] = [allocate("scalar", [filtered.rows]), variable(1)];
  loop(filtered.rows, (fromEnd) => {
    const step = sub(filtered.rows, add(fromEnd, 1));
    const onward = (i: Scalar): Scalar => select(eq(fromEnd, 0), 1, transitions.at(i, sub(next, 1)));
    assign(next, drawCategory(vector(filtered.columns, (i) => mul(filtered.at(step, i), onward(i)))));
    path.set([step], next);
  });
  return path;
}

export const HIDDEN_MARKOV: Library = {
  hmm_marginal: (...args: Arguments) => run("hmmForward", ...args).at(mul(2, args[0].columns), 0),
  hmm_hidden_state_prob: (...args: Arguments) => transpose(run("hmmSmooth", ...args)),
  hmm_latent_rng: drawStates,
};
