import * as wasm from "fermiac";
import * as plain from "fermiac/plain";
import { FERMIAC, PLAIN, type Workload } from "../support/workload.js";

const CHAINS = 4;
const SAMPLES = 10_000;
const units = CHAINS * SAMPLES;

function autoregressions(phi: number): Float64Array[] {
  return new wasm.Rng(1).spawn(CHAINS).map((rng) => {
    const x = rng.fillNormal(new Float64Array(SAMPLES));
    for (let i = 1; i < SAMPLES; i++) x[i] += phi * x[i - 1];
    return x;
  });
}

function onBoth<Input>(
  input: Input,
  work: (library: typeof plain, input: Input) => unknown,
): Record<string, () => unknown> {
  return { [FERMIAC]: () => work(wasm as unknown as typeof plain, input), [PLAIN]: () => work(plain, input) };
}

// The comparison of a whole summary with R is in bench/summary.ts.
const workloads: Workload[] = [
  { name: "R-hat", units, contenders: () => onBoth(autoregressions(0.5), (F, x) => F.rHat(x)) },
  {
    name: "Bulk ESS, quick chains",
    units,
    contenders: () => onBoth(autoregressions(0.5), (F, x) => F.essBulk(x)),
  },
  {
    name: "Bulk ESS, slow chains",
    units,
    contenders: () => onBoth(autoregressions(0.995), (F, x) => F.essBulk(x)),
  },
  {
    name: "Autocorrelation at every lag",
    units,
    contenders: () => onBoth(autoregressions(0.9), (F, x) => F.autocorrelation(x)),
    numpy: {
      setup: `x = rng.standard_normal((${CHAINS}, ${SAMPLES}))`,
      statement: `f = np.fft.rfft(x - x.mean(1, keepdims=True), ${2 * SAMPLES}); a = np.fft.irfft(f * f.conj())[:, :${SAMPLES}]; (a / a[:, :1]).mean(0)`,
    },
  },
  {
    name: "Pareto smoothing",
    units,
    contenders: () => onBoth(new wasm.Rng(1).fillNormal(new Float64Array(units)), (F, x) => F.psis(x)),
  },
];

export default workloads;
