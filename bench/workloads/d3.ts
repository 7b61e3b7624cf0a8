import * as d3 from "d3-random";
import * as fermiac from "fermiac/d3";
import { FERMIAC, type Workload } from "../support/workload.js";

const units = 16_384;
const PEER = "d3-random";
const FOUR_TIMES = ["Normal", "Gamma", "Beta", "Poisson", "Binomial"];
const CALLS = [
  "Uniform(2, 5)",
  "Int(6)",
  "Bernoulli(0.3)",
  "IrwinHall(5)",
  "Bates(5)",
  "Normal(1, 2)",
  "LogNormal(0, 1)",
  "Exponential(2)",
  "Pareto(3)",
  "Geometric(0.2)",
  "Gamma(2.5)",
  "Beta(2, 5)",
  "Weibull(1.5)",
  "Cauchy(0, 1)",
  "Logistic(0, 1)",
  "Poisson(30)",
  "Binomial(100, 0.3)",
  "Lcg(1)",
];

/** Each loop is compiled from its own text, so that the JIT sees one generator in it, as in a user's program. */
function pair(name: string, setup: string, draw: string, goal: number): Workload {
  const loop = (label: string, library: unknown): (() => unknown) =>
    new Function(
      "d3",
      `// ${label}: ${name}\n${setup}\nreturn () => { let sum = 0; for (let i = 0; i < ${units}; i++) sum += ${draw}; return sum; };`,
    )(library);
  return {
    name: `d3 ${name}`,
    units,
    contenders: () => ({ [FERMIAC]: loop(FERMIAC, fermiac), [PEER]: loop(PEER, d3) }),
    goals: { [PEER]: goal },
  };
}

const workloads: Workload[] = [
  ...CALLS.map((call) =>
    pair(
      `random${call}`,
      `const draw = d3.random${call};`,
      "draw()",
      FOUR_TIMES.includes(call.split("(")[0]) ? 4 : 1,
    ),
  ),
  ...["Normal(i, 2)", "Gamma(1.5 + i / 1000)", "Poisson(1 + i / 200)"].map((call) =>
    pair(`random${call}, made for each draw`, "", `d3.random${call}()`, 1),
  ),
  ...["Normal(1, 2)", "Poisson(30)"].map((call) =>
    pair(
      `random${call} on randomLcg`,
      `const draw = d3.random${call.replace("(", ".source(d3.randomLcg(1))(")};`,
      "draw()",
      1,
    ),
  ),
];

export default workloads;
