// npm run bench:simulate: times `simulate`, as a callback and compiled, beside a hand loop on d3-random and NumPy, and
// measures its memory. It prints the tables of docs/simulation.md.
import { execFileSync } from "node:child_process";
import { mean, quantile, simulate } from "fermiac";
import { compile } from "fermiac/compile";
import { median } from "../support/measure.js";
import { numpyVersion, timeNumpy } from "../support/numpy.js";
import { type Problem, problems } from "./problems.js";

const ROUNDS = 5;
/** NumPy is timed with each of these numbers of samples at a time, and its best is kept. */
const CHUNKS = [1000, 5000, 20_000];
/** Versions whose means differ by more standard errors than this are not the same simulation. */
const MOST_ERRORS = 6;

type Version = () => { mean: number; q90: number };

function versionsOf({ samples, options, f, loop }: Problem): Version[] {
  const byHand = (): ReturnType<Version> => {
    const out = new Float64Array(samples);
    loop(out);
    return { mean: mean(out), q90: quantile(out, 0.9) };
  };
  const fermiac = [f, compile(f, undefined, { strict: true })].map((each) => () => {
    const given = options();
    const result = simulate({ ...given, f: each, samples } as never);
    if (given.keep === false) return { mean: result.summary()[0].mean, q90: result.quantile(0, 0.9) };
    const values = result.get(0);
    return { mean: mean(values), q90: quantile(values, 0.9) };
  });
  return [byHand, ...fermiac];
}

/** The range in which any version's mean must lie. */
function boundsOf({ options, f, samples }: Problem): [number, number] {
  const row = simulate({ ...options(), f, samples, keep: false } as never).summary()[0];
  const reach = MOST_ERRORS * Math.SQRT2 * row.mcse;
  return [row.mean - reach, row.mean + reach];
}

/** Milliseconds. The versions take turns, and the first round warms them up. */
function race(problem: Problem, [least, most]: [number, number]): number[] {
  const versions = versionsOf(problem);
  const times = versions.map((): number[] => []);
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [index, version] of versions.entries()) {
      const start = performance.now();
      const found = version();
      if (round > 0) times[index].push(performance.now() - start);
      if (!(found.mean > least && found.mean < most))
        throw new Error(
          `${problem.name}: version ${index} has mean ${found.mean}, not from ${least} to ${most}.`,
        );
    }
  }
  return times.map(median);
}

function numpyTime({ numpy, samples }: Problem, [least, most]: [number, number]): number {
  if (!numpyVersion()) return Number.NaN;
  // SFC64 is NumPy's quickest generator.
  const setup = `rng = np.random.Generator(np.random.SFC64(1))\ndef prepare(samples): pass\n${numpy}`;
  const statementFor = (size: number): string =>
    `prepare(${samples}); x = np.concatenate([chunk(${size}) for _ in range(${samples / size})]); assert ${least} < x.mean() < ${most}; np.quantile(x, 0.9)`;
  return Math.min(...CHUNKS.map((size) => median(timeNumpy({ setup, statement: statementFor(size) }, 1))));
}

/** The peak megabytes of a new Node process that summarises a model of ten inputs. */
function peakMemory(samples: number, keep: boolean): number {
  const script = `
    import { pert, simulate } from "fermiac";
    const tasks = Array.from({ length: 10 }, (_, i) => pert(1, 2 + i, 20));
    const f = ({ tasks }) => tasks.reduce((sum, task) => sum + task);
    simulate({ inputs: { tasks }, f, samples: ${samples}, keep: ${keep} }).summary();
    console.log(process.resourceUsage().maxRSS / 1000);`;
  return Number(execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" }));
}

console.log(`Nanoseconds a sample. NumPy: ${numpyVersion() ?? "not installed"}.\n`);
console.log(
  "| Problem | d3 loop | NumPy | Callback | Compiled | Callback against d3 | Compiled against d3 | Compiled against NumPy |",
);
console.log(`|---|${"---:|".repeat(7)}`);
for (const problem of problems) {
  const bounds = boundsOf(problem);
  const [[loop, callback, compiled], numpy] = [race(problem, bounds), numpyTime(problem, bounds)];
  const times = [loop, numpy, callback, compiled].map((time) => ((1e6 * time) / problem.samples).toFixed(0));
  const gains = [loop / callback, loop / compiled, numpy / compiled].map((gain) => `${gain.toFixed(1)}×`);
  console.log(`| ${[problem.name, ...times, ...gains].join(" | ")} |`);
}
console.log("\n| Ten inputs, with a summary | Peak MB of the process |\n|---|---:|");
console.log(`| A million samples, kept | ${peakMemory(1e6, true).toFixed(0)} |`);
console.log(`| Ten million, with \`keep: false\` | ${peakMemory(1e7, false).toFixed(0)} |`);
