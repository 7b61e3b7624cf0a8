import { randomLcg, randomNormal } from "d3-random";
import * as wasm from "fermiac";
import * as plain from "fermiac/plain";
import { correlatedLog, gammaLog } from "../support/core-loops.js";
import { FERMIAC, PLAIN, type Workload } from "../support/workload.js";

type Library = typeof wasm;

const LOOP = "hand loop on d3-random";
const samples = 20_000;
const MAX_STEPS = 100;
const temperatures = Array.from({ length: 10 }, (_, rung) => 1e4 ** (rung / 9));

/** Stepping out and shrinking along each axis. */
function sliceLoop(logDensity: (x: Float64Array) => number, start: number[], width: number): Float64Array {
  const uniform = randomLcg(1);
  const dimension = start.length;
  const x = Float64Array.from(start);
  const draws = new Float64Array(samples * dimension);
  let current = logDensity(x);
  for (let i = 0; i < samples; i++) {
    for (let axis = 0; axis < dimension; axis++) {
      const from = x[axis];
      const level = current + Math.log(uniform());
      let left = from - width * uniform();
      let right = left + width;
      let leftSteps = Math.floor(MAX_STEPS * uniform());
      let rightSteps = MAX_STEPS - 1 - leftSteps;
      for (x[axis] = left; leftSteps-- > 0 && logDensity(x) >= level; x[axis] = left) left -= width;
      for (x[axis] = right; rightSteps-- > 0 && logDensity(x) >= level; x[axis] = right) right += width;
      for (;;) {
        x[axis] = left + (right - left) * uniform();
        current = logDensity(x);
        if (current >= level) break;
        if (x[axis] < from) left = x[axis];
        else right = x[axis];
      }
      draws[i * dimension + axis] = x[axis];
    }
  }
  return draws;
}

/** 0.3 N(-centre, 1) + 0.7 N(centre, 1). */
function twoModesLog(x: number, centre: number): number {
  const low = -1.2039728043259361 - 0.5 * (x + centre) * (x + centre);
  const high = -0.35667494393873245 - 0.5 * (x - centre) * (x - centre);
  return Math.max(low, high) + Math.log1p(Math.exp(-Math.abs(low - high)));
}

/** A random-walk step on every rung, then even or odd swaps. */
function temperingLoop(target: (x: number) => number, start: number, sd: number): Float64Array {
  const uniform = randomLcg(1);
  const normal = randomNormal.source(uniform)();
  const rungs = temperatures.length;
  const betas = Float64Array.from(temperatures, (temperature) => 1 / temperature);
  const scales = betas.map((beta) => (2.38 * sd) / Math.sqrt(beta));
  const points = new Float64Array(rungs).fill(start);
  const logs = points.map((x) => target(x));
  const draws = new Float64Array(samples);
  for (let i = 0; i < samples; i++) {
    for (let rung = 0; rung < rungs; rung++) {
      const candidate = points[rung] + scales[rung] * normal();
      const logDensity = target(candidate);
      if (logDensity >= logs[rung] || uniform() < Math.exp(betas[rung] * (logDensity - logs[rung]))) {
        points[rung] = candidate;
        logs[rung] = logDensity;
      }
    }
    for (let rung = i & 1; rung + 1 < rungs; rung += 2) {
      const logRatio = (betas[rung] - betas[rung + 1]) * (logs[rung + 1] - logs[rung]);
      if (logRatio < 0 && uniform() >= Math.exp(logRatio)) continue;
      const point = points[rung];
      const logDensity = logs[rung];
      points[rung] = points[rung + 1];
      logs[rung] = logs[rung + 1];
      points[rung + 1] = point;
      logs[rung + 1] = logDensity;
    }
    draws[i] = points[0];
  }
  return draws;
}

function row(name: string, units: number, run: (F: Library) => unknown, loop: () => unknown): Workload {
  return {
    name,
    units,
    contenders: () => ({
      [FERMIAC]: () => run(wasm),
      [PLAIN]: () => run(plain as unknown as Library),
      [LOOP]: loop,
    }),
    goals: { [LOOP]: 3 },
  };
}

const readings = wasm.cauchy(0, 1).fill(new Float64Array(50), new wasm.Rng(1));

/** The centre of Cauchy readings, under a N(0, 10) prior. */
function centreLog(centre: number): number {
  let sum = -0.005 * centre * centre;
  for (let i = 0; i < readings.length; i++)
    sum -= Math.log(1 + (readings[i] - centre) * (readings[i] - centre));
  return sum;
}

function compiledRow(
  name: string,
  units: number,
  run: (target: wasm.Model) => unknown,
  loop: () => unknown,
): Workload {
  return {
    name,
    units,
    contenders() {
      const target = wasm.model((m) => m.observe(m.cauchy(m.param("centre", m.normal(0, 10)), 1), readings));
      return { [FERMIAC]: () => run(target), [LOOP]: loop };
    },
    goals: { [LOOP]: 3 },
  };
}

const oneChain = { samples, chains: 1, warmup: 0, seed: 1 };

function mixtureRow(name: string, centre: number): Workload {
  return row(
    name,
    samples * temperatures.length,
    (F) =>
      F.parallelTempering({
        target: F.mixture([F.normal(-centre, 1), F.normal(centre, 1)], [0.3, 0.7]),
        initial: -centre,
        temperatures,
        ...oneChain,
      }),
    () => temperingLoop((x) => twoModesLog(x, centre), -centre, 1),
  );
}

export default [
  row(
    "Slice, built-in gamma",
    samples,
    (F) => F.slice({ target: F.gamma({ shape: 10, scale: 1 }), initial: 9, width: 12, ...oneChain }),
    () => sliceLoop((x) => gammaLog(x[0]), [9], 12),
  ),
  row(
    "Slice, built-in 2-D normal",
    2 * samples,
    (F) =>
      F.slice({
        target: F.multivariateNormal({ mean: [4, 4], covariance: [1, 0.8, 0.8, 1] }),
        initial: [4, 4],
        width: 2.5,
        ...oneChain,
      }),
    () => sliceLoop((x) => correlatedLog(x[0], x[1]), [4, 4], 2.5),
  ),
  mixtureRow("Tempering, built-in mixture of far modes", 20),
  mixtureRow("Tempering, built-in mixture of near modes", 2),
  compiledRow(
    "Slice, compiled model",
    samples,
    (target) => wasm.slice({ target, initial: { centre: 0 }, width: 0.8, ...oneChain }),
    () => sliceLoop((x) => centreLog(x[0]), [0], 0.8),
  ),
  compiledRow(
    "Tempering, compiled model",
    samples * temperatures.length,
    (target) => wasm.parallelTempering({ target, initial: { centre: 0 }, temperatures, ...oneChain }),
    () => temperingLoop(centreLog, 0, 1),
  ),
] satisfies Workload[];
