// Prints the summary of draws.

import { suggestion } from "../../core/suggest.js";
import type { Draws } from "../../results/draws.js";
import { formatSummary, formatWarning, MOST_ROWS } from "../../results/format.js";
import { type Arguments, UsageError } from "./flags.js";

export const TABLE_FLAGS = {
  only: {
    value: "NAMES",
    help: "Show just these variables, such as mu,theta. The warnings still cover all.",
  },
  all: { help: `Show every row. Default: the first ${MOST_ROWS}.` },
};

const variableOf = (name: string): string => name.split(/[[:]/)[0];

/** Makes the test of whether a value's row is shown. It throws if `--only` names a variable that is not among `names`. */
export function rowFilter(args: Arguments, names: readonly string[]): (name: string) => boolean {
  const wanted = new Set(args.all("only").flatMap((list) => list.split(",")));
  const variables = new Set(names.map(variableOf));
  for (const name of wanted) {
    if (!variables.has(name))
      throw new UsageError(`--only: there is no variable "${name}".${suggestion(name, variables)}`);
  }
  return (name) => wanted.size === 0 || wanted.has(variableOf(name));
}

export function printSummary(args: Arguments, fit: Draws): void {
  const isShown = rowFilter(args, fit.names);
  const rows = fit.summary().filter(({ name }) => isShown(name));
  const shown = args.has("all") ? rows : rows.slice(0, MOST_ROWS);
  console.log(formatSummary(fit.heading, shown, [], shown.length));
  if (shown.length < rows.length) console.log(`… and ${rows.length - shown.length} more, which --all lists`);
  for (const warning of fit.warnings) console.log(formatWarning(warning));
}
