// The systems that systems.stan also has, in the same order. Each density is -½ Σ y², over the logs of the parameters.
import {
  type Expression,
  type Model,
  type ModelBuilder,
  model,
  type OdeOptions,
  type Operand,
} from "fermiac";

type Slope = (t: Expression, y: Expression) => Operand;

export interface System {
  readonly name: string;
  readonly rival: "ode_rk45" | "ode_bdf";
  readonly parameters: readonly number[];
  readonly initial: readonly number[];
  readonly times: readonly number[];
  /** The slope of each solve, and its initial state if that is not known. */
  solves(p: Expression, m: ModelBuilder): [Slope, Operand?][];
}

const steps = (count: number, step: number): number[] =>
  Array.from({ length: count }, (_, i) => (i + 1) * step);

export const SYSTEMS: readonly System[] = [
  {
    name: "Lotka-Volterra: 2 states, 6 parameters",
    rival: "ode_rk45",
    parameters: [0.55, 0.028, 0.8, 0.024, 34, 5.9],
    initial: [0, 0],
    times: steps(20, 1),
    solves: ([a, b, c, d, ...initial]) => [
      [(_, [u, v]) => [a.sub(b.mul(v)).mul(u), d.mul(u).sub(c).mul(v)], initial],
    ],
  },
  {
    name: "An epidemic: 3 states, 3 parameters",
    rival: "ode_rk45",
    parameters: [0.6, 0.3, 0.15],
    initial: [0.999, 0, 0.001],
    times: steps(100, 1),
    solves: ([beta, sigma, gamma]) => [
      [
        (_, [s, e, i]) => {
          const [infected, onset] = [beta.mul(s).mul(i), sigma.mul(e)];
          return [infected.neg(), infected.sub(onset), onset.sub(gamma.mul(i))];
        },
      ],
    ],
  },
  {
    name: "A drug in 12 subjects: 2 states, 14 parameters",
    rival: "ode_rk45",
    parameters: [1.5, 4, ...steps(12, 0.1).map((rate) => 0.6 + rate)],
    initial: [10, 0],
    times: [0.25, 0.5, 1, 2, 3, 5, 7, 9, 12, 24],
    solves: ([most, half, ...absorptions]) =>
      absorptions.map((absorption) => [
        (_, [gut, blood]) => {
          const absorbed = absorption.mul(gut);
          return [absorbed.neg(), absorbed.sub(most.mul(blood).div(half.add(blood)))];
        },
      ]),
  },
  {
    name: "A forced oscillator: 2 states, 3 parameters",
    rival: "ode_rk45",
    parameters: [0.2, 1.5, 0.9],
    initial: [1, 0],
    times: steps(50, 1),
    solves: ([damping, stiffness, frequency]) => [
      [
        (t, [x, v]) => [
          v,
          frequency.mul(t).sin().sub(damping.mul(v)).sub(stiffness.mul(x)).sub(x.pow(3).mul(0.1)),
        ],
      ],
    ],
  },
  {
    name: "A chain of compartments: 20 states, 20 parameters",
    rival: "ode_rk45",
    parameters: steps(20, 0.05).map((rate) => 1 + rate),
    initial: steps(20, 1).map((i) => (i === 1 ? 10 : 0)),
    times: steps(20, 1),
    solves: (rates, m) => [[(_, y) => m.concat([0, rates.mul(y).slice(0, -1)]).sub(rates.mul(y))]],
  },
  {
    name: "Robertson's stiff reactions: 3 states, 3 parameters",
    rival: "ode_bdf",
    parameters: [0.04, 3e7, 1e4],
    initial: [1, 0, 0],
    times: [0.4, 4, 40, 400, 4e3, 4e4, 4e5],
    solves: ([a, b, c]) => [
      [
        (_, [x, y, z]) => {
          const [slow, fast, back] = [a.mul(x), b.mul(y.square()), c.mul(y).mul(z)];
          return [back.sub(slow), slow.sub(fast).sub(back), fast];
        },
      ],
    ],
  },
];

export function modelOf({ parameters, initial, times, solves }: System, options: OdeOptions): Model {
  return model((m) => {
    const p = m.param("x", m.flat(), { size: parameters.length }).exp();
    for (const [slope, first = initial] of solves(p, m))
      m.addLogDensity(m.ode(slope, m.constant(first), times, options).square().mul(-0.5));
  });
}
