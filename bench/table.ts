// npx tsx bench/table.ts node.json chromium.json: the Markdown table of docs/benchmarks.md, from `npm run bench -- --json`.
import { readFileSync } from "node:fs";
import { fastestPeer } from "./support/report.js";
import { FASTEST_PEER, FERMIAC, type Measurement, NATIVE, NUMPY, PLAIN } from "./support/workload.js";

const [inNode, inChromium] = process.argv
  .slice(2)
  .map((path): Measurement[] => JSON.parse(readFileSync(path, "utf8")).measurements);

function duration(nanoseconds: number): string {
  const [value, unit] =
    nanoseconds >= 1e6
      ? [nanoseconds / 1e6, "ms"]
      : nanoseconds >= 1e3
        ? [nanoseconds / 1e3, "µs"]
        : [nanoseconds, "ns"];
  return `${value.toFixed(value < 10 ? 1 : 0)} ${unit}`;
}

function ourTime(measurement: Measurement | undefined): string {
  const ours = measurement?.timings[FERMIAC];
  return ours ? `${duration(ours.nanoseconds)} ±${(100 * ours.spread).toFixed(0)}%` : "";
}

/** A missed goal is bold, with the goal after it. */
function speedUp(measurement: Measurement | undefined, contender: string | undefined): string {
  if (!measurement || !contender || !measurement.timings[contender]) return "";
  const { timings, goals } = measurement;
  const ratio = timings[contender].nanoseconds / timings[FERMIAC].nanoseconds;
  const goal = goals[contender] ?? (contender === fastestPeer(timings) ? goals[FASTEST_PEER] : undefined);
  const text = `${ratio.toFixed(ratio < 2 ? 2 : ratio < 20 ? 1 : 0)}×`;
  return goal !== undefined && ratio < goal ? `**${text}** (${goal})` : text;
}

/** The peers that have a goal, or else the fastest, or else the plain library. */
function rivals({ timings, goals }: Measurement): string[] {
  const named = Object.keys(goals).filter((name) => name in timings && name !== NUMPY && name !== NATIVE);
  return named.length > 0 ? named : [fastestPeer(timings) ?? PLAIN].filter((name) => name in timings);
}

console.log(
  "| Work | Node | Against | Speed-up | NumPy | C | Chromium | Speed-up |\n|---|--:|---|--:|--:|--:|--:|--:|",
);
for (const node of inNode) {
  const chromium = inChromium?.find(({ name }) => name === node.name);
  const against = (measurement: Measurement | undefined): string =>
    measurement
      ? rivals(measurement)
          .map((rival) => speedUp(measurement, rival))
          .join("; ")
      : "";
  const cells = [
    node.name,
    ourTime(node),
    rivals(node).join("; "),
    against(node),
    speedUp(node, NUMPY),
    speedUp(node, NATIVE),
    ourTime(chromium),
    against(chromium),
  ];
  console.log(`| ${cells.join(" | ")} |`);
}
