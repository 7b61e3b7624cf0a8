// Converts between parameter names and CSV headings. CmdStan counts from 1 and writes `theta[0]` as `theta.1`. Its own
// columns end in two underscores. Names that were read from R, JAGS or CmdStanPy count from 1 already: their `theta[1]`
// is `theta.1`.

/** @internal CmdStan's columns in its order, each with the statistic that it holds. */
export const STAN_COLUMNS: readonly (readonly [column: string, statistic: string])[] = [
  ["lp__", "logDensity"],
  ["accept_stat__", "acceptStat"],
  ["stepsize__", "stepSize"],
  ["treedepth__", "treeDepth"],
  ["n_leapfrog__", "leapfrogSteps"],
  ["divergent__", "divergent"],
  ["energy__", "energy"],
];

/** @internal The version of what Fermiac adds to CmdStan's layout. */
export const CSV_VERSION = 1;

/**
 * Names that would not survive as text: a spreadsheet reads them as logical values, numbers or dates, and readers of
 * draws reserve `chain`.
 */
const NOT_TEXT =
  /^(chain|true|false|nan?|inf(inity)?|(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)(uary|ruary|ch|il|e|y|ust|ember|ober)? ?\d+)$/i;

function percentEncode(character: string): string {
  return character === "_" ? "%5F" : encodeURIComponent(character);
}

function percentDecode(codes: string): string {
  try {
    return decodeURIComponent(codes);
  } catch {
    return codes;
  }
}

/** The stem of a name such as `theta[1,2]`, and its indices. */
const INDEXED = /^(.+)\[(\d+(?:, ?\d+)*)\]$/;
const stemOf = (name: string): string | undefined => INDEXED.exec(name)?.[1];

/** The variable that an item of a Stan tuple is in. Its name is such as `pairs[3]:1[2]`, and its heading `pairs.3:1.2`. */
const tupleOf = (text: string): string => /^(\w+)[\d.,[\]]*(:\d[\d.,[\]]*)+$/.exec(text)?.[1] ?? "";

/** For each array of names that was read from another tool, the stems whose indices count from 1. */
const FROM_ONE = /* @__PURE__ */ new WeakMap<readonly string[], ReadonlySet<string>>();

/** @internal The comment of a CSV file that lists the stems whose names count from 1. */
export const FROM_ONE_SETTING = "indices_from_one";

/** @internal Records that these stems count from 1, for any result that is given this very array of names. */
export function countFromOne(names: string[], stems: readonly string[]): string[] {
  if (stems.length > 0) FROM_ONE.set(names, new Set(stems));
  return names;
}

/** @internal The stems that `countFromOne` recorded, if any. */
export function recordedFromOne(names: readonly string[]): string[] | undefined {
  const stems = FROM_ONE.get(names);
  return stems && [...stems];
}

/** @internal The stems that count from 1 in another tool's headings: those in brackets, unless any index is 0. */
export function stemsFromOne(headings: readonly string[]): string[] {
  const bracketed = headings.filter((heading) => INDEXED.test(heading) && !heading.startsWith("'"));
  if (bracketed.some((heading) => /\b0/.test(heading.replace(INDEXED, "$2")))) return [];
  const dotted = new Set(
    headings.filter((heading) => !INDEXED.test(heading)).map((heading) => stemOf(fromCsvName(heading))),
  );
  return [...new Set(bracketed.map(stemOf))].filter((stem): stem is string => !dotted.has(stem));
}

/** @internal The value of `FROM_ONE_SETTING` for these names, if they need one. */
export function fromOneSetting(names: readonly string[]): string | undefined {
  return recordedFromOne(names)
    ?.map((stem) => stem.replace(/[%/,;|"\s\p{Cc}]/gu, percentEncode))
    .join("/");
}

/** @internal The names of the headings that Fermiac wrote, given the file's `FROM_ONE_SETTING`. */
export function namesFor(headings: readonly string[], setting: string | undefined): string[] {
  const stems = new Set(setting?.split("/").map(percentDecode));
  const names = headings.map((heading) =>
    tupleOf(heading) && stems.has(tupleOf(heading))
      ? heading.replace(/\.([\d.]+)/g, (_, indices: string) => `[${indices.split(".")}]`)
      : fromCsvName(heading, stems.has(stemOf(fromCsvName(heading)) as string) ? 1 : 0),
  );
  return countFromOne(names, [...stems]);
}

/** @internal The heading of one of these names. */
export function headingOf(names: readonly string[], name: string): string {
  if (FROM_ONE.get(names)?.has(tupleOf(name))) return name.replace(/[[,]/g, ".").replaceAll("]", "");
  if (!FROM_ONE.get(names)?.has(stemOf(name) as string)) return toCsvName(name);
  // NIMBLE writes `L[1, 2]`.
  return toCsvName(name.replace(/, (?=[\d, ]+\]$)/g, ","), 1);
}

/** @internal The name that a column of a CSV file stands for. `base` is the index of a first element. */
export function fromCsvName(column: string, base = 0): string {
  if (column.startsWith("'")) return column.slice(1).replace(/(%[0-9A-F]{2})+/g, percentDecode);
  const parts = column.split(".");
  let stem = parts.length;
  while (stem > 1 && /^[1-9]\d{0,8}$/.test(parts[stem - 1])) stem--;
  const indices = parts.slice(stem).map((index) => Number(index) - 1 + base);
  return indices.length === 0 ? column : `${parts.slice(0, stem).join(".")}[${indices.join(",")}]`;
}

/**
 * @internal A name as CmdStan would write it. One that could be taken for a formula, a number or another column is
 * marked as text by an apostrophe, and whatever could end its cell is percent-encoded.
 */
export function toCsvName(name: string, base = 0): string {
  const dotted = name.replace(/\[([\d,]+)\]$/, (_, indices: string) =>
    indices
      .split(",")
      .map((index) => `.${Number(index) + 1 - base}`)
      .join(""),
  );
  const plain = /^\p{L}[\p{L}\p{N}_. ]*$/u.test(dotted) && !/(__| )$/.test(dotted) && !NOT_TEXT.test(dotted);
  if (plain && fromCsvName(dotted, base) === name) return dotted;
  return `'${name.replace(/[%,;|"#\p{Cc}\uFFFD]|[\s_]$/gu, percentEncode)}`;
}
