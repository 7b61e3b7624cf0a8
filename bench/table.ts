// npx tsx bench/table.ts run.json ...: the Markdown table of docs/benchmarks.md, from runs of `npm run bench -- --json`.
// A slow spell of the machine can outlast a row, so each cell is a median over whole runs.
import { readFileSync } from "node:fs";
import { median } from "./support/measure.js";
import { fastestPeer } from "./support/report.js";
import { FASTEST_PEER, FERMIAC, type Measurement, NATIVE, NUMPY, PLAIN } from "./support/workload.js";

const runs = process.argv
  .slice(2)
  .map((path): { machine: { host: string }; measurements: Measurement[] } =>
    JSON.parse(readFileSync(path, "utf8")),
  );

/** One workload's measurement in each run on a host. */
function repeatsOf(host: string, name: string): Measurement[] {
  return runs
    .filter(({ machine }) => machine.host.startsWith(host))
    .flatMap(({ measurements }) => measurements.filter((measurement) => measurement.name === name));
}

function duration(nanoseconds: number): string {
  const [value, unit] =
    nanoseconds >= 1e6
      ? [nanoseconds / 1e6, "ms"]
      : nanoseconds >= 1e3
        ? [nanoseconds / 1e3, "µs"]
        : [nanoseconds, "ns"];
  return `${value.toFixed(value < 10 ? 1 : 0)} ${unit}`;
}

function ourTime(repeats: Measurement[]): string {
  if (repeats.length === 0) return "";
  const times = repeats.map(({ timings }) => timings[FERMIAC].nanoseconds);
  const spread = (Math.max(...times) - Math.min(...times)) / 2 / median(times);
  return `${duration(median(times))} ±${(100 * spread).toFixed(0)}%`;
}

/** A missed goal is bold, with the goal after it. The fastest peer is found afresh in each run. */
function speedUp(repeats: Measurement[], rival: string): string {
  const ratios = repeats.flatMap(({ timings }) => {
    const theirs = timings[rival === FASTEST_PEER ? (fastestPeer(timings) ?? PLAIN) : rival];
    return theirs ? [theirs.nanoseconds / timings[FERMIAC].nanoseconds] : [];
  });
  if (ratios.length === 0) return "";
  const ratio = median(ratios);
  const goal: number | undefined = repeats[0].goals[rival];
  const text = `${ratio.toFixed(ratio < 2 ? 2 : ratio < 20 ? 1 : 0)}×`;
  return goal !== undefined && ratio < goal ? `**${text}** (${goal})` : text;
}

/** The peers that have a goal, or else the fastest. */
function rivalsOf({ timings, goals }: Measurement): string[] {
  const named = Object.keys(goals).filter((name) => name in timings && name !== NUMPY && name !== NATIVE);
  return named.length > 0 ? named : [FASTEST_PEER];
}

/** The peer that was fastest most often, or else the plain library. */
function usualFastest(repeats: Measurement[]): string {
  const winners = repeats.map(({ timings }) => fastestPeer(timings) ?? (PLAIN in timings ? PLAIN : ""));
  const wins = (peer: string): number => winners.filter((winner) => winner === peer).length;
  return winners.toSorted((a, b) => wins(b) - wins(a))[0];
}

console.log(
  "| Work | Node | Against | Speed-up | NumPy | C | Chromium | Speed-up |\n|---|--:|---|--:|--:|--:|--:|--:|",
);
for (const first of runs.find(({ machine }) => machine.host.startsWith("Node"))?.measurements ?? []) {
  const [node, chromium] = ["Node", "Chromium"].map((host) => repeatsOf(host, first.name));
  const rivals = rivalsOf(first);
  const against = (repeats: Measurement[]): string =>
    repeats.length > 0 ? rivals.map((rival) => speedUp(repeats, rival)).join("; ") : "";
  const cells = [
    first.name,
    ourTime(node),
    rivals.map((rival) => (rival === FASTEST_PEER ? usualFastest(node) : rival)).join("; "),
    against(node),
    speedUp(node, NUMPY),
    speedUp(node, NATIVE),
    ourTime(chromium),
    against(chromium),
  ];
  console.log(`| ${cells.join(" | ")} |`);
}
