// Reads the s-expressions that stanc3 prints, in OCaml's dialect.

export type SExpression = string | SExpression[];

const TOKEN = /[()]|"(?:[^"\\]|\\[\s\S])*"|[^\s()"]+/g;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", b: "\b" };

/** Text beyond ASCII is written as its UTF-8 bytes, each in three decimal digits. A long line may be continued. */
function unquote(token: string): string {
  const decode = (run: string): string =>
    new TextDecoder().decode(Uint8Array.from(run.split("\\").slice(1), Number));
  return token
    .slice(1, -1)
    .replace(/((?:\\\d{3})+)|\\\n\s*|\\([\s\S])/g, (_, bytes?: string, character = "") =>
      bytes ? decode(bytes) : (ESCAPES[character] ?? character),
    );
}

export function readSExpression(text: string): SExpression {
  const open: SExpression[][] = [];
  let list: SExpression[] = [];
  for (const token of text.match(TOKEN) ?? []) {
    if (token === "(") {
      open.push(list);
      list = [];
    } else if (token === ")") {
      const outer = open.pop();
      if (!outer) throw new SyntaxError("An s-expression closes a list that it never opened.");
      outer.push(list);
      list = outer;
    } else list.push(token[0] === '"' ? unquote(token) : token);
  }
  if (open.length > 0 || list.length !== 1) throw new SyntaxError("The text is not one whole s-expression.");
  return list[0];
}
