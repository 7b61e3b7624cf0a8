// Two-dimensional targets, each with its exact moments.
import type { ModelBuilder } from "fermiac";

export type Pair = readonly [number, number];

export interface Target {
  hint: string;
  /** Declares `x`, then `y`, both unconstrained. */
  declare(m: ModelBuilder): void;
  mean: Pair;
  sd: Pair;
  /** The ranges of x and y that are drawn. */
  window: readonly [Pair, Pair];
}

const CORRELATION = 0.95;
const BANANA_THICKNESS = 0.35;
const MODES = { x: [-5, 5, 0], y: [-2, -2, 3], weights: [0.5, 0.3, 0.2], sd: 0.5 };

function momentsOfModes(centres: number[]): Pair {
  const moment = (power: number): number =>
    centres.reduce((sum, centre, mode) => sum + MODES.weights[mode] * centre ** power, 0);
  return [moment(1), Math.sqrt(moment(2) - moment(1) ** 2 + MODES.sd ** 2)];
}

const [modesX, modesY] = [MODES.x, MODES.y].map(momentsOfModes);

export const TARGETS: Record<string, Target> = {
  Banana: {
    hint: "No single step size suits a curved ridge.",
    declare(m): void {
      const x = m.param("x", m.normal(0, 1));
      m.param("y", m.normal(x.square().sub(1), BANANA_THICKNESS));
    },
    mean: [0, 0],
    sd: [1, Math.sqrt(2 + BANANA_THICKNESS ** 2)],
    window: [
      [-4, 4],
      [-3, 9],
    ],
  },
  "Correlated normal": {
    hint: "A narrow ridge is easy once warm-up has learnt its direction.",
    declare(m): void {
      const x = m.param("x", m.normal(0, 1));
      m.param("y", m.normal(x.mul(CORRELATION), Math.sqrt(1 - CORRELATION ** 2)));
    },
    mean: [0, 0],
    sd: [1, 1],
    window: [
      [-5, 5],
      [-4, 4],
    ],
  },
  Funnel: {
    hint: "Chains seldom get down the neck, so the SD of y tends to fall short.",
    declare(m): void {
      const x = m.param("x", m.flat());
      const y = m.param("y", m.normal(0, 3));
      m.addLogDensity(m.normal(0, y.div(2).exp()).logDensity(x));
    },
    mean: [0, 0],
    sd: [Math.exp(9 / 4), 3],
    window: [
      [-20, 20],
      [-10, 10],
    ],
  },
  "Three modes": {
    hint: "Most methods stay in the mode where they start. Try tempering.",
    declare(m): void {
      const [x, y] = [m.param("x", m.flat()), m.param("y", m.flat())];
      const ofEach = m.normal(MODES.x, MODES.sd).logDensity(x).add(m.normal(MODES.y, MODES.sd).logDensity(y));
      m.addLogDensity(ofEach.add(m.log(MODES.weights)).logSumExp());
    },
    mean: [modesX[0], modesY[0]],
    sd: [modesX[1], modesY[1]],
    window: [
      [-8, 8],
      [-5, 6],
    ],
  },
};
