// Numbers as the page shows them.

const MISSING = "–";

export function whole(value: number): string {
  return Number.isFinite(value) ? Math.round(value).toLocaleString("en-US") : MISSING;
}

export function fixed(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return MISSING;
  // Rounding first keeps the sign off a value that shows as zero.
  return Number(value.toFixed(decimals)).toFixed(decimals).replace("-", "−");
}

/** A value to three significant digits of `scale`. */
export function toScale(value: number, scale: number): string {
  const decimals = 2 - Math.floor(Math.log10(Math.abs(scale) || Math.abs(value) || 1));
  const isExtreme = Number.isFinite(value) && (decimals > 6 || Math.abs(value) >= 1e7);
  return isExtreme ? value.toExponential(2).replaceAll("-", "−") : fixed(value, Math.max(0, decimals || 0));
}
