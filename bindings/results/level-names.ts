// How a level, which is any text of the user's, is written between the brackets of a name such as `V[wild]`.

/** What could be taken for punctuation of the name, or be lost in print. */
const AMBIGUOUS = /^$|^\s|\s$|[[\],"\p{Cc}\p{Cs}]/u;
const QUOTED = /"(?:[^"\\]|\\.)*"/gs;

/** @internal The level itself, or in JSON's quotes if it could be taken for a position or for two levels. */
export function levelInName(level: string): string {
  const isNumber = !Number.isNaN(Number(level)) || level === "NaN";
  return isNumber || AMBIGUOUS.test(level) ? JSON.stringify(level) : level;
}

function unquoted(text: string): string {
  try {
    return JSON.parse(text);
  } catch {
    // A name from another tool may have quotes that are not JSON's.
    return text;
  }
}

/** @internal A name with no quotes around its levels, as a user may write it: `V[2020]` for `V["2020"]`. */
export function withoutQuotes(name: string): string {
  return name.replace(QUOTED, unquoted);
}

/** @internal The level in the name of a vector's element. It is undefined for a position, and for a matrix. */
export function levelOf(name: string): string | undefined {
  const inside = name.slice(name.indexOf("[") + 1, -1);
  const level = inside.startsWith('"') ? unquoted(inside) : inside;
  return levelInName(level) === inside ? level : undefined;
}
