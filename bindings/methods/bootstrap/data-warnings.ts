// Signs in the data that resampling them as asked would give the wrong interval.
import { exp } from "../../../assembly/math/exp";
import { log } from "../../../assembly/math/log";
import type { Warning } from "../../core/errors.js";
import { correlation } from "../../math/descriptive.js";
import { mean } from "../../math/moments.js";
import { listed } from "../../results/diagnostics/warnings.js";
import type { Column, Data, Stratum } from "./data.js";

/** With fewer observations or blocks, a 95% interval for a normal mean holds about 92% of the time or less. */
const LEAST_OBSERVATIONS = 15;
/** A correlation is reported from this many standard errors, which chance seldom reaches. */
const CORRELATION_ERRORS = 4;
/** A correlation below this is not reported, since it changes an interval's width by under a tenth. */
const LEAST_CORRELATION = 0.1;
/** A sample of at most this many numbers is small, if its skewness is past STRONG_SKEWNESS. */
const MOST_SKEWED_OBSERVATIONS = 200;
const STRONG_SKEWNESS = 1;
/** Cochran's rule wants over 25 g² values of skewness g for a mean, whose acceleration is g / (6 √n). */
const MOST_ACCELERATION = 1 / 30;

const isClear = (r: number, length: number): boolean =>
  Math.abs(r) > Math.max(LEAST_CORRELATION, CORRELATION_ERRORS / Math.sqrt(length));

/** Sorted values are correlated with their neighbours, and with other sorted values, for no deeper reason. */
function unsortedNumbers({ numbers }: Column): Float64Array | undefined {
  const runs = (sign: number): boolean =>
    (numbers as Float64Array).every((x, i, all) => i === 0 || sign * (x - all[i - 1]) >= 0);
  return numbers && !runs(1) && !runs(-1) ? numbers : undefined;
}

function smallSampleWarnings({ columns, length, blocks }: Stratum): Warning[] {
  const count = Math.floor(length / (blocks?.blockLength ?? 1));
  const message = `There are only ${count} ${count < length ? "blocks" : "observations"} in ${columns[0].name}. With under ${LEAST_OBSERVATIONS}, bootstrap intervals are too narrow. Get more data, or fit a model.`;
  return count < LEAST_OBSERVATIONS ? [{ code: "small-sample", message }] : [];
}

function seriesWarnings(column: Column): Warning[] {
  const numbers = unsortedNumbers(column);
  const r = numbers ? correlation(numbers.subarray(1), numbers.subarray(0, -1)) : 0;
  const { length } = column.items;
  if (!isClear(r, length)) return [];
  // The best length of circular blocks for the mean of a first-order autoregression (Politis and White, 2004).
  const best = exp(log((6 * length * r * r) / (1 - r * r) ** 2) / 3);
  const message = `Neighbouring values of ${column.name} have correlation ${r.toFixed(2)}, but are resampled as if independent. For a series, set blockLength to about ${Math.ceil(Math.min(best, length / 2))}. If their order means nothing, set it to 1.`;
  return [{ code: "dependent-data", message }];
}

function pairingWarnings([first, ...others]: readonly Column[]): Warning[] {
  const x = unsortedNumbers(first);
  return others.flatMap(({ name, numbers }) => {
    const r = x && numbers?.length === x.length ? correlation(x, numbers) : 0;
    const message = `${first.name} and ${name} have correlation ${r.toFixed(2)}, but are resampled apart. If their values belong together, set paired: true. If not, set it to false.`;
    return isClear(r, first.items.length) ? [{ code: "dependent-data", message }] : [];
  });
}

function skewnessOf(numbers: Float64Array): number {
  const centre = mean(numbers);
  const [second, third] = [2, 3].map((power) => mean(numbers.map((x) => (x - centre) ** power)));
  return third / (second * Math.sqrt(second));
}

export function isSmallAndSkewed({ strata }: Data): boolean {
  return strata.some(
    ({ columns, length }) =>
      length <= MOST_SKEWED_OBSERVATIONS &&
      columns.some(({ numbers }) => numbers && Math.abs(skewnessOf(numbers)) > STRONG_SKEWNESS),
  );
}

/** For small, skewed data. A statistic such as the median, which their tail does not sway, is left out. */
export function skewnessWarnings(names: readonly string[], accelerations: Float64Array): Warning[] {
  const swayed = names.filter((_, index) => Math.abs(accelerations[index]) > MOST_ACCELERATION);
  const message = `The data are few and strongly skewed, and their tail sways ${listed(swayed)}. Such a sample often lacks the rare values that matter, so the interval may be too narrow on that side. Get more data, use a median or logs, or fit a model.`;
  return swayed.length > 0 ? [{ code: "skewed-sample", message }] : [];
}

/** `isPairingStated` is whether the user gave `paired` either way. */
export function dataWarnings({ strata }: Data, isPairingStated: boolean): Warning[] {
  const columns = strata.flatMap((stratum) => stratum.columns);
  return [
    ...strata.flatMap(smallSampleWarnings),
    ...(strata[0].blocks ? [] : columns.flatMap(seriesWarnings)),
    ...(isPairingStated ? [] : pairingWarnings(columns)),
  ];
}
