import * as wasm from "fermiac";
import * as plain from "fermiac/plain";
import { FERMIAC, PLAIN, type Workload } from "../support/workload.js";

type Engine = typeof wasm;
type Make = (F: Engine) => wasm.Distribution;

const units = 65_536;
const out = new Float64Array(units);
const quartic = (x: number): number => -x * x * x * x;

function onEngines(work: (F: Engine) => () => unknown): Workload["contenders"] {
  return () => ({ [FERMIAC]: work(wasm), [PLAIN]: work(plain as unknown as Engine) });
}

function fill(name: string, make: Make): Workload {
  return {
    name: `${name} fill`,
    units,
    contenders: onEngines((F) => {
      const [distribution, rng] = [make(F), new F.Rng(1)];
      return () => distribution.fill(out, rng);
    }),
  };
}

function setUp(name: string, make: Make): Workload {
  return { name: `${name} set-up`, units: 1, contenders: onEngines((F) => () => make(F)) };
}

const workloads: Workload[] = [
  fill("Truncated normal on [-1, 2]", (F) => F.truncated(F.normal(), { lower: -1, upper: 2 })),
  fill("Truncated normal above 10", (F) => F.truncated(F.normal(), { lower: 10 })),
  fill("fromDensity", (F) => F.fromDensity(quartic)),
  fill("adaptiveRejection", (F) => F.adaptiveRejection(quartic)),
  setUp("fromDensity", (F) => F.fromDensity(quartic)),
  setUp("adaptiveRejection", (F) => F.adaptiveRejection(quartic)),
];

export default workloads;
