import fc from "fast-check";
import { Rng } from "fermiac";
import { stanModel, translateStan } from "fermiac/stan";
import { expect, test } from "vitest";
import { readSExpression } from "../../../bindings/languages/stan/syntax/s-expression.js";
import { properties } from "../../support/seeds.js";

test("any tree of text survives OCaml's quoting", () => {
  const quoted = (text: string) =>
    Array.from(new TextEncoder().encode(text), (byte) => {
      const character = String.fromCharCode(byte);
      if (byte < 32 || byte > 126) return byte === 10 ? "\\n" : `\\${`${byte}`.padStart(3, "0")}`;
      return character.replace(/["\\]/, "\\$&");
    }).join("");
  const write = (tree) =>
    Array.isArray(tree)
      ? `(${tree.map(write).join("\n ")})`
      : /^\w+$/.test(tree)
        ? tree
        : `"${quoted(tree)}"`;
  const text = fc.oneof(fc.string(), fc.string({ unit: "grapheme" }), fc.constant('\\"\n(\\123'));
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof({ maxDepth: 4 }, text, fc.array(tie("tree"), { maxLength: 4 })),
  }));
  fc.assert(
    fc.property(tree, (given) => void expect(readSExpression(write(given))).toEqual(given)),
    properties(300),
  );
});

const plain = (value) => (typeof value === "number" ? value : Array.from(value, plain));

test("an expression of ints means what it does in C", async () => {
  const OPERATORS = {
    "+": (a, b) => a + b,
    "-": (a, b) => a - b,
    "*": (a, b) => a * b,
    "%/%": (a, b) => Math.trunc(a / b),
    "%": (a, b) => a % b,
    "<": (a, b) => +(a < b),
    ">=": (a, b) => +(a >= b),
    "==": (a, b) => +(a === b),
    "&&": (a, b) => +(a !== 0 && b !== 0),
    "||": (a, b) => +(a !== 0 || b !== 0),
  };
  // A literal is folded at once, a loop's counter has a range, and `u` is known only at run time.
  const leaf = fc.oneof(
    fc.integer({ min: 0, max: 9 }).map((n) => [`${n}`, n]),
    fc.constant(["i", 3]),
    fc.constant(["u", -7]),
  );
  const { term } = fc.letrec<{ term: unknown[] }>((tie) => ({
    term: fc.oneof(
      { maxDepth: 3, depthSize: "large" },
      leaf,
      tie("term").map(([text, value]) => [`(-${text})`, -(value as number)]),
      fc
        .tuple(tie("term"), tie("term"), tie("term"))
        .map(([c, a, b]) => [`(${c[0]} ? ${a[0]} : ${b[0]})`, c[1] ? a[1] : b[1]]),
      {
        weight: 5,
        arbitrary: fc
          .tuple(fc.constantFrom(...Object.keys(OPERATORS)), tie("term"), tie("term"))
          .map(([op, a, b]) =>
            op[0] === "%" && b[1] === 0 ? a : [`(${a[0]} ${op} ${b[0]})`, OPERATORS[op](a[1], b[1])],
          ),
      },
    ),
  }));
  const property = fc.asyncProperty(fc.array(term, { minLength: 30, maxLength: 30 }), async (terms) => {
    const model = await stanModel(`parameters { real x; } generated quantities {
      array[30] int out; int u = to_int(x); for (i in 1:3) if (i == 3) out = {${terms.map(([text]) => text)}}; }`);
    expect(plain(model.constrain([-7.5]).out).map((n) => n + 0)).toEqual(
      terms.map(([, value]) => (value as number) + 0),
    );
  });
  await fc.assert(property, properties(10));
});

test("any mixture of indices reads and assigns the elements that it names", async () => {
  const DIMS = [3, 2, 4, 3];
  const upTo = (from: number, to: number) =>
    Array.from({ length: Math.max(0, to - from + 1) }, (_, i) => from + i);
  const indexFor = (size: number) => {
    const place = fc.integer({ min: 1, max: size });
    return fc.oneof(
      place.map((i) => ({ text: `${i}`, picks: i })),
      fc.uniqueArray(place, { minLength: 1 }).map((picks) => ({ text: `{${picks}}`, picks })),
      fc.tuple(place, place).map(([a, b]) => ({ text: `${a}:${b}`, picks: upTo(a, b) })),
      place.map((a) => ({ text: `${a}:`, picks: upTo(a, size) })),
      place.map((b) => ({ text: `:${b}`, picks: upTo(1, b) })),
      fc.constant({ text: ":", picks: upTo(1, size) }),
    );
  };
  const indices = fc
    .tuple(fc.tuple(...DIMS.map(indexFor)), fc.integer({ min: 1, max: 4 }))
    .map(([all, count]) => all.slice(0, count));
  const property = fc.asyncProperty(indices, async (given) => {
    const picks = DIMS.map((size, axis) => given[axis]?.picks ?? upTo(1, size));
    const [rows, columns] = picks.slice(2).map((pick) => Array.isArray(pick) && pick.length);
    const sizes = [rows, columns].filter((size) => size !== false);
    const base =
      sizes.length === 0
        ? "real"
        : `${rows === false ? "row_vector" : columns === false ? "vector" : "matrix"}[${sizes}]`;
    const outer = picks
      .slice(0, 2)
      .filter(Array.isArray)
      .map(({ length }) => length);
    const subscript = given.map(({ text }) => text).join(", ");
    const model = await stanModel(`
      parameters { array[3, 2] matrix[4, 3] x; }
      transformed parameters {
        ${outer.length > 0 ? `array[${outer}]` : ""} ${base} part = x[${subscript}];
        array[3, 2] matrix[4, 3] changed = x;
        changed[${subscript}] = square(changed[${subscript}]);
      }
      model { for (a in changed) for (m in a) target += m; }`);
    const nested = (lists, leaf, index: number[] = []) => {
      const list = lists[index.length];
      if (list === undefined) return leaf(index);
      return Array.isArray(list)
        ? list.map((i) => nested(lists, leaf, [...index, i]))
        : nested(lists, leaf, [...index, list]);
    };
    const all = DIMS.map((size) => upTo(1, size));
    const code = (index: number[]) => Number(index.join(""));
    const isPicked = (index: number[]) => index.every((i, axis) => [picks[axis]].flat().includes(i));
    const point = model.unconstrain({ x: nested(all, code) });
    const { part, changed } = model.constrain(point);
    expect(plain(part)).toEqual(nested(picks, code));
    expect(plain(changed)).toEqual(nested(all, (index) => code(index) ** (isPicked(index) ? 2 : 1)));
    const slopes = nested(all, (index) => (isPicked(index) ? 2 * code(index) : 1));
    expect(model.gradient(point)).toEqual(model.unconstrain({ x: slopes }));
  });
  await fc.assert(property, properties(30));
});

test("a product that skips zeros has the bits of the plain one, and its NaNs", async () => {
  const program = await translateStan(`
    data { int R; int K; int C; matrix[R, K] X; }
    parameters { matrix[K, C] B; }
    generated quantities { matrix[R, C] product = X * B; }`);
  const size = (min: number) => fc.integer({ min, max: 40 });
  const property = fc.asyncProperty(
    size(16),
    size(2),
    size(8),
    fc.nat(),
    fc.boolean(),
    async (R, K, C, seed, spoil) => {
      const rng = new Rng(seed);
      const X = Array.from({ length: R }, () =>
        Array.from({ length: K }, () => (rng.uniform() < 0.1 ? rng.normal() : 0)),
      );
      const point = rng.fillNormal(new Float64Array(K * C));
      if (spoil) point[rng.integer(0, K * C)] = Infinity;
      const expected = X.map((row) =>
        Array.from({ length: C }, (_, j) => row.reduce((sum, x, k) => sum + x * point[j * K + k], 0)),
      );
      expect(plain((await stanModel(program, { R, K, C, X })).constrain(point).product)).toEqual(expected);
    },
  );
  await fc.assert(property, properties(20));
});
