// The results as Markdown tables. A cell is the median over seeds.
import { geometricMean } from "../support/measure.js";
import type { FermiacSide, Race, Results, Trial } from "./results.js";

const GOAL = 10;
const COMPILE_GOAL = 400;

function median(trials: Trial[], measure: (trial: Trial) => number): number {
  const sorted = trials.map(measure).toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const rounded = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
const essRate = ({ ess, seconds }: Trial): number => ess / seconds;
const gradientMicroseconds = ({ seconds, gradients }: Trial): number => (1e6 * seconds) / gradients;
const essPerThousand = ({ ess, gradients }: Trial): number => (1000 * ess) / gradients;

function table(heading: string[], rows: string[][]): string {
  return [heading, heading.map((_, i) => (i === 0 ? "---" : "---:")), ...rows]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

function speedUp({ stan, fermiac }: Race): number {
  return median(fermiac.trials, essRate) / median(stan.trials, essRate);
}

/** Against whichever of Stan's two metrics does better on this posterior. */
function speedUpOverBest(race: Race): number {
  return Math.min(speedUp(race), speedUp({ ...race, stan: race.stanDense }));
}

/** Half the range of ESS a second over the seeds, as a share of the median. */
function spreadOf(trials: Trial[]): string {
  const rates = trials.map(essRate);
  if (rates.length === 1) return "one seed";
  return `±${((50 * (Math.max(...rates) - Math.min(...rates))) / median(trials, essRate)).toFixed(0)}%`;
}

/** The first call in a new process, with the model's compile counted too. Stan's still is not. */
function firstSpeedUp({ stan, fermiac }: Race): number {
  const [{ ess, seconds }] = fermiac.trials;
  return ess / (seconds + fermiac.compileSeconds) / median(stan.trials, essRate);
}

function compileSpeedUp({ stan, fermiac }: Race): number {
  return stan.compileSeconds / fermiac.compileSeconds;
}

/** The largest gap between the sides' means at the first seed, in combined standard errors. */
function largestGap({ stan, fermiac }: Race): number {
  const gaps = stan.trials[0].means.map(([mean, error], i) => {
    const [otherMean, otherError] = fermiac.trials[0].means[i];
    return Math.abs(mean - otherMean) / Math.hypot(error, otherError);
  });
  return Math.max(...gaps);
}

function speedRow(name: string, race: Race): string[] {
  const rates = [race.stan, race.stanDense, race.fermiac].map(
    ({ trials }) => `${rounded(median(trials, essRate))} (${spreadOf(trials)})`,
  );
  const ratios = [speedUp, speedUpOverBest, firstSpeedUp].map((ratio) => `${rounded(ratio(race))}×`);
  return [name, ...rates, ...ratios];
}

function detailRow(name: string, race: Race): string[] {
  const pair = (measure: (trial: Trial) => number): string =>
    [race.stan, race.fermiac].map(({ trials }) => rounded(median(trials, measure))).join(" / ");
  return [
    name,
    pair(gradientMicroseconds),
    pair(essPerThousand),
    pair(({ divergences }) => divergences),
    `${race.stan.compileSeconds.toFixed(0)} s / ${(1000 * race.fermiac.compileSeconds).toFixed(0)} ms`,
    largestGap(race).toFixed(1),
  ];
}

export function raceTable({ machine, races }: Results): string {
  const all = Object.values(races);
  const verdict = (met: boolean): string => (met ? "met" : "MISSED");
  const describe = (ratios: number[]): string =>
    `${rounded(geometricMean(ratios))}× in the geometric mean, and at least ${rounded(Math.min(...ratios))}×`;
  const [ratios, compiles] = [all.map(speedUp), all.map(compileSpeedUp)];
  const worstRHat = Math.max(...all.flatMap(({ fermiac }) => fermiac.trials.map(({ rHat }) => rHat)));
  const rows = (row: typeof speedRow): string[][] =>
    Object.entries(races).map(([name, race]) => row(name, race));
  return [
    `${machine.cpu}, Node ${machine.node}, ${all[0].stan.version}. Least bulk ESS a second:\n`,
    table(
      ["Posterior", "Stan", "Stan, dense", "Fermiac", "Speed-up", "Over the better Stan", "First call"],
      rows(speedRow),
    ),
    "\nStan / Fermiac:\n",
    table(
      [
        "Posterior",
        "µs a gradient",
        "ESS a 1,000 gradients",
        "Divergences",
        "Compile",
        "Largest gap in means, SE",
      ],
      rows(detailRow),
    ),
    `\nSpeed-up: ${describe(ratios)}. Goal ${GOAL}× and behind on none: ${verdict(geometricMean(ratios) >= GOAL && Math.min(...ratios) >= 1)}.`,
    `Over the better of Stan's metrics on each posterior: ${describe(all.map(speedUpOverBest))}.`,
    `First call in a new process, with Fermiac's compile counted: ${describe(all.map(firstSpeedUp))}.`,
    `Compile: ${describe(compiles)} faster. Goal ${COMPILE_GOAL}×: ${verdict(Math.min(...compiles) >= COMPILE_GOAL)}.`,
    `Fermiac's largest R-hat in any run: ${worstRHat.toFixed(4)}.`,
  ].join("\n");
}

/** Empty unless some race has variants. */
export function variantTable({ races }: Results): string {
  const rows = Object.entries(races).flatMap(([name, { fermiac, variants }]) =>
    variants ? [{ name, sides: { default: fermiac, ...variants } as Record<string, FermiacSide> }] : [],
  );
  if (rows.length === 0) return "";
  const columns = Object.keys(rows[0].sides);
  const cells = (of: typeof rows): string[] =>
    columns.map((column) =>
      [essPerThousand, (trial: Trial): number => essRate(trial) / 1000]
        .map((measure) =>
          rounded(geometricMean(of.map(({ sides }) => median(sides[column].trials, measure)))),
        )
        .join(" / "),
    );
  const body = [...rows.map((row) => [row.name, ...cells([row])]), ["Geometric mean", ...cells(rows)]];
  return `\nLeast bulk ESS a 1,000 gradients / a millisecond:\n\n${table(["Posterior", ...columns], body)}`;
}
