// Usage: fermiac-side.ts CASE SEEDS OPTIONS. Samples one case in this new process, and prints what it measured.
import { nuts } from "fermiac";
import { cases } from "./cases.js";
import { type FermiacSide, judge, type Trial } from "./results.js";

const [name, seeds, options] = process.argv.slice(2);
const [{ data, build, parameters }] = cases.filter((each) => each.name === name);
const values = data();
const secondsSince = (start: number): number => (performance.now() - start) / 1000;

const compileStart = performance.now();
const target = build(values);
target.gradient(new Float64Array(target.dimension));
const compileSeconds = secondsSince(compileStart);

const trials = Array.from({ length: Number(seeds) }, (_, index): Trial => {
  const start = performance.now();
  const chains = nuts({ target, seed: index + 1, ...JSON.parse(options) });
  // Stan's time includes putting draws on the constrained scale, which Fermiac does on first use.
  const draws = Object.values(parameters).map((parameter) => chains.byChain(parameter));
  const seconds = secondsSince(start);
  const { gradientEvaluations: gradients, divergences } = chains.details;
  return { seconds, gradients, divergences, ...judge(draws.map((each) => each.map((chain) => [...chain]))) };
});

console.log(JSON.stringify({ compileSeconds, trials } satisfies FermiacSide));
