import { randomNormal } from "d3-random";
import * as wasm from "fermiac";
import * as plain from "fermiac/plain";
import { FERMIAC, NUMPY, PLAIN, type Workload } from "../support/workload.js";

// Stochastic volatility: x' = PHI x + N(0, SIGMA), and y = N(0, exp(x / 2)). Every contender resamples systematically
// when the ESS falls under half, and finds the mean, variance, ESS and log likelihood at each step.
const PHI = 0.97;
const SIGMA = 0.2;
const SPREAD = SIGMA / Math.sqrt(1 - PHI * PHI);
const LOG_ROOT = 0.5 * Math.log(2 * Math.PI);
const LOOP = "loop on d3-random";

function simulate(steps: number): number[] {
  const rng = new plain.Rng(1);
  let x = SPREAD * rng.normal();
  return Array.from({ length: steps }, () => {
    x = PHI * x + SIGMA * rng.normal();
    return Math.exp(x / 2) * rng.normal();
  });
}

function handWritten(observations: number[], count: number, normal: () => number): number {
  let states = new Float64Array(count);
  let spare = new Float64Array(count);
  const logWeights = new Float64Array(count);
  const weights = new Float64Array(count);
  let [total, ess, checksum] = [count, count, 0];
  for (let t = 0; t < observations.length; t++) {
    if (ess < count / 2) {
      const stride = total / count;
      for (
        let i = 0, j = 0, position = stride * Math.random(), reach = weights[0];
        i < count;
        i++, position += stride
      ) {
        while (reach < position && j < count - 1) reach += weights[++j];
        spare[i] = states[j];
      }
      [states, spare] = [spare, states];
      logWeights.fill(0);
      total = count;
    }
    const halfSquare = 0.5 * observations[t] * observations[t];
    const sd = t === 0 ? SPREAD : SIGMA;
    let highest = -Infinity;
    for (let i = 0; i < count; i++) {
      const x = PHI * states[i] + sd * normal();
      states[i] = x;
      logWeights[i] -= 0.5 * x + halfSquare * Math.exp(-x);
      if (logWeights[i] > highest) highest = logWeights[i];
    }
    let sum = 0;
    let squares = 0;
    let first = 0;
    let second = 0;
    for (let i = 0; i < count; i++) {
      logWeights[i] -= highest;
      const weight = Math.exp(logWeights[i]);
      weights[i] = weight;
      sum += weight;
      squares += weight * weight;
      first += weight * states[i];
      second += weight * states[i] * states[i];
    }
    checksum += highest + Math.log(sum / total) - LOG_ROOT + first / sum + second / sum;
    total = sum;
    ess = (sum * sum) / squares;
  }
  return checksum;
}

function numpyFilter(observations: number[], count: number): NonNullable<Workload["numpy"]> {
  const setup = `
def run(ys, n):
    x, logw, w, z = np.zeros(n), np.zeros(n), np.ones(n), np.empty(n)
    total, ess, checksum = n, n, 0.0
    for t, y in enumerate(ys):
        if ess < n / 2:
            reach = np.minimum(np.ceil(np.cumsum(w) * (n / total) - rng.random()), n).astype(np.intp)
            reach[-1] = n
            x = np.repeat(x, np.diff(reach, prepend=0))
            logw.fill(0)
            total = n
        rng.standard_normal(out=z)
        z *= ${SIGMA} if t else ${SPREAD}
        x *= ${PHI}
        x += z
        np.exp(np.negative(x, out=z), out=z)
        z *= y * y
        z += x
        z *= 0.5
        logw -= z
        highest = logw.max()
        logw -= highest
        s = np.exp(logw, out=w).sum()
        checksum += highest + np.log(s / total) + w @ x / s + np.multiply(w, x, out=z) @ x / s
        total, ess = s, s * s / (w @ w)
    return checksum
ys = ${JSON.stringify(observations)}`;
  return { setup, statement: `run(ys, ${count})` };
}

function compiled(): wasm.CompiledStateSpace {
  return wasm.stateSpace((m) => ({
    initial: m.normal(0, SPREAD),
    transition: (x) => m.normal(x.mul(PHI), SIGMA),
    observation: (_y, x) => m.normal(0, x.mul(0.5).exp()),
  }));
}

const transition = (x: number, rng: { normal(): number }): number => PHI * x + SIGMA * rng.normal();
const observation = (y: number, x: number): number => -0.5 * (x + y * y * Math.exp(-x)) - LOG_ROOT;

function compiledRow(particles: number, steps: number, withPeers: boolean, quantiles?: number[]): Workload {
  const observations = simulate(steps);
  const extra = quantiles ? "" : ", with three quantiles";
  return {
    name: `Particle filter, compiled, ${particles.toLocaleString("en")} particles${extra}`,
    units: particles * steps,
    contenders() {
      const model = compiled();
      const normal = randomNormal();
      return {
        [FERMIAC]: () => wasm.particleFilter({ model, particles, quantiles, seed: 1 }).run(observations),
        ...(withPeers && { [LOOP]: () => handWritten(observations, particles, normal) }),
      };
    },
    ...(withPeers && { numpy: numpyFilter(observations, particles), goals: { [LOOP]: 4, [NUMPY]: 1.5 } }),
  };
}

const observations = simulate(50);
const settings = { particles: 10_000, quantiles: [], seed: 1 };
const units = settings.particles * observations.length;

const resamplers = [
  ["systematic", wasm.systematicResample, plain.systematicResample],
  ["stratified", wasm.stratifiedResample, plain.stratifiedResample],
  ["residual", wasm.residualResample, plain.residualResample],
  ["multinomial", wasm.multinomialResample, plain.multinomialResample],
] as const;

const workloads: Workload[] = [
  compiledRow(10_000, 50, true, []),
  // The peers find no quantiles, so this row does more work than they do.
  compiledRow(10_000, 50, true),
  compiledRow(100_000, 10, false, []),
  compiledRow(1_000_000, 10, false, []),
  {
    name: "Particle filter, callbacks, 10,000 particles",
    units,
    contenders() {
      const normal = randomNormal();
      return {
        [FERMIAC]: () =>
          wasm
            .particleFilter({ initial: wasm.normal(0, SPREAD), transition, observation, ...settings })
            .run(observations),
        [PLAIN]: () =>
          plain
            .particleFilter({
              initial: plain.normal(0, SPREAD),
              // Its own function, so that each call site sees one kind of generator.
              transition: (x: number, rng: plain.Rng) => PHI * x + SIGMA * rng.normal(),
              observation,
              ...settings,
            })
            .run(observations),
        [LOOP]: () => handWritten(observations, settings.particles, normal),
      };
    },
    goals: { [LOOP]: 2 },
  },
  {
    name: "Particle filter, whole-buffer callbacks, 10,000 particles",
    units,
    contenders() {
      const normal = randomNormal();
      const noise = new Float64Array(settings.particles);
      const model = {
        initial: wasm.normal(0, SPREAD),
        transitionAll(states: Float64Array, rng: wasm.Rng): void {
          rng.fillNormal(noise);
          for (let i = 0; i < states.length; i++) states[i] = PHI * states[i] + SIGMA * noise[i];
        },
        observationAll(y: number, states: Float64Array, out: Float64Array): void {
          for (let i = 0; i < states.length; i++) out[i] = -states[i];
          wasm.vectorExp(out, out);
          for (let i = 0; i < states.length; i++) out[i] = -0.5 * (states[i] + y * y * out[i]) - LOG_ROOT;
        },
      };
      return {
        [FERMIAC]: () => wasm.particleFilter({ ...model, ...settings }).run(observations),
        [LOOP]: () => handWritten(observations, settings.particles, normal),
      };
    },
    goals: { [LOOP]: 2 },
  },
  ...resamplers.map(
    ([scheme, inWasm, inPlain]): Workload => ({
      name: `Resampling, ${scheme}`,
      units: 65_536,
      contenders() {
        const [rng, plainRng] = [new wasm.Rng(1), new plain.Rng(1)];
        const weights = rng.fillNormal(new Float64Array(65_536)).map(Math.exp);
        return {
          [FERMIAC]: () => inWasm(weights, rng),
          [PLAIN]: () => inPlain(weights, plainRng),
        };
      },
    }),
  ),
];

export default workloads;
