import { FASTEST_PEER, FERMIAC, type Measurement, NATIVE, NUMPY } from "./workload.js";

const WIDTHS = [36, 12, 7, 10];

function line(cells: string[]): string {
  return cells
    .map((cell, i) => (i === 0 ? `  ${cell}`.padEnd(WIDTHS[i]) : cell.padStart(WIDTHS[i] ?? 0)))
    .join(" ")
    .trimEnd();
}

export const HEADING = line(["", "ns per unit", "spread", "speed-up"]);

export function fastestPeer(timings: Measurement["timings"]): string | undefined {
  return Object.keys(timings)
    .filter((contender) => !contender.startsWith(FERMIAC) && contender !== NUMPY && contender !== NATIVE)
    .sort((a, b) => timings[a].nanoseconds - timings[b].nanoseconds)[0];
}

export function formatMeasurement({ name, timings, goals }: Measurement): string {
  const fastest = fastestPeer(timings);
  const rows = Object.entries(timings).map(([contender, { nanoseconds, spread }]) => {
    const ratio = nanoseconds / timings[FERMIAC].nanoseconds;
    const goal = goals[contender] ?? (contender === fastest ? goals[FASTEST_PEER] : undefined);
    return line([
      contender,
      nanoseconds.toFixed(nanoseconds < 100 ? 2 : 0),
      `±${(100 * spread).toFixed(0)}%`,
      contender === FERMIAC ? "" : `${ratio.toFixed(2)}×`,
      goal === undefined ? "" : ` goal ${goal}×: ${ratio >= goal ? "met" : "MISSED"}`,
    ]);
  });
  return [name, ...rows].join("\n");
}
