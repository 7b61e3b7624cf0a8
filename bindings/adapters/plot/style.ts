// The plots' colours, which read on both light and dark pages, and how they write numbers.

export const MAIN = "#4269d0";
export const ACCENT = "#e09a12";
/** Kept for trouble, so no chain is red. */
export const ALARM = "#e5392f";
export const INK = "currentColor";

export const CHAIN_COLORS = [MAIN, ACCENT, "#2fa58c", "#a463f2", "#9c6b4e", "#5fb4e5", "#8a9a2b", "#9498a0"];

/** A plot draws no more chains than it can tell apart. */
export const MAX_CHAINS = 8;
export const FONT_SIZE = 11;

/** The suffix of each power of a thousand. */
const SUFFIXES = ["", "k", "M", "B", "T"];

/**
 * A number as a short label, to at most `digits` significant digits. It is the same in every locale. Millions read 1.2M,
 * and beside a `largest` number that is in the millions, thousands read 500k.
 */
export function formatNumber(value: number, digits = 14, largest = 0): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const [plain, exponential] = [`${rounded}`, rounded.toExponential().replace("e+", "e")];
  const power = Math.floor(Number(exponential.split("e")[1]) / 3);
  if (Math.max(size, largest) >= 1e6 && power > 0 && power < SUFFIXES.length)
    return formatNumber(rounded / 1000 ** power, digits) + SUFFIXES[power];
  const isExtreme = size >= 1e6 || (size > 0 && size < 1e-4);
  const grouped = size >= 1e4 ? plain.replace(/(?<!\..*)\B(?=(\d{3})+(?!\d))/g, ",") : plain;
  return (isExtreme && exponential.length < grouped.length ? exponential : grouped).replace(/-/g, "−");
}

/** A value to three digits, or to more if it takes more to place it within a hundredth of the range. */
export function formatNear(value: number, [lower, upper]: readonly number[]): string {
  const needed = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10((upper - lower) / 100)) + 1;
  return formatNumber(value, Math.min(14, Math.max(3, needed || 0)), Math.max(-lower, upper));
}

/** A probability as a percentage, with two digits of whichever of it and its opposite is smaller. */
export function formatShare(share: number): string {
  const rarer = Math.min(share, 1 - share);
  if (rarer < 1e-9) return share < 0.5 ? "0%" : "100%";
  return `${formatNumber(Number((100 * share).toFixed(Math.max(1, -1 - Math.floor(Math.log10(rarer))))))}%`;
}

/** The name of a quantile, such as P95. */
export const formatPercentile = (probability: number): string => `P${formatNumber(100 * probability, 10)}`;
