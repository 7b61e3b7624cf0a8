import { FASTEST_PEER, FERMIAC, type Measurement, NUMPY } from "./workload.js";

const WIDTHS = [36, 12, 7, 10];

function line(cells: string[]): string {
  return cells
    .map((cell, i) => (i === 0 ? `  ${cell}`.padEnd(WIDTHS[i]) : cell.padStart(WIDTHS[i] ?? 0)))
    .join(" ")
    .trimEnd();
}

export const HEADING = line(["", "ns per unit", "spread", "speed-up"]);

export function formatMeasurement({ name, timings, goals }: Measurement): string {
  const entries = Object.entries(timings);
  const peers = entries.filter(([contender]) => !contender.startsWith(FERMIAC) && contender !== NUMPY);
  const fastest = peers.toSorted((a, b) => a[1].nanoseconds - b[1].nanoseconds)[0]?.[0];
  const rows = entries.map(([contender, { nanoseconds, spread }]) => {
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
