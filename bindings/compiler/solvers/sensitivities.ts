// Emits the slope of a state together with its sensitivities: S' = (∂f/∂y) S + ∂f/∂p. Most systems are small, and loops
// over their few entries would cost several times the arithmetic, so the product is written out for each system.
import { at, type Code, get, I32, i32, join, OP, SIMD, set, simd, V128 } from "../emit/bytes.js";
import type { EntryPoint } from "../emit/entry-points.js";

// The parameters, as assembly/compiler/ode/system.ts lists them, then the locals.
const [FRAME, POINT, VALUES, OUT, LINEARIZED, CURSOR, FROM, TO, ZERO, HIGHEST, LOWEST, FIRST_PARTIAL] =
  Array.from({ length: 12 }, (_, index) => index);
/** A row of S with more pairs than this is done in a loop. */
const UNROLLED_PAIRS = 4;
const PAIR_BYTES = 16;
const V128_CONST = 0x0c;
/** An infinite partial derivative, as of √y at 0, is cut to this, so that its product with a zero is zero. */
const STEEPEST = 1e150;

const constant = (value: number): Code =>
  join(simd(V128_CONST, []), ...new Uint8Array(Float64Array.of(value, value).buffer));
const load = (opcode: number, base: number, index: number): Code =>
  join(simd(opcode, get(base)), at(8 * index));
const store = (base: number, index: number, pair: Code): Code =>
  join(simd(SIMD.store, get(base), pair), at(8 * index));

/** A pair from up to two places in the linearized slope, with 0 for a lane that has none. */
function gathered(places: readonly (number | undefined)[]): Code {
  return places.reduce<Code>(
    (pair, place, lane) =>
      place === undefined ? pair : join(simd(SIMD.loadLane, get(LINEARIZED), pair), at(8 * place), lane),
    get(ZERO),
  );
}

/** `rows` and `columns` are the sparse Jacobian's, as assembly/compiler/ode/layout.ts describes. */
export function extendedSlopeEntry(
  rows: readonly number[],
  columns: readonly number[],
  count: number,
): EntryPoint {
  const states = rows.length - 1;
  const [head, width] = [states, count].map((length) => length + (length % 2));
  const evens = (length: number): number[] => Array.from({ length: length / 2 }, (_, pair) => 2 * pair);

  function rowCode(row: number): Code {
    const entries = Array.from({ length: rows[row + 1] - rows[row] }, (_, k) => rows[row] + k);
    const byState = entries.filter((entry) => columns[entry] <= states);
    const byParameter = new Map(entries.map((entry) => [columns[entry] - 1 - states, states + entry]));
    const partials = byState.map((entry, k) => {
      const partial = load(SIMD.loadSplat, LINEARIZED, states + entry);
      return set(
        FIRST_PARTIAL + k,
        simd(SIMD.pseudoMax, simd(SIMD.pseudoMin, partial, get(HIGHEST)), get(LOWEST)),
      );
    });
    const products = (base: number, j: number): Code[] =>
      byState.map((entry, k) =>
        simd(
          SIMD.mul,
          get(FIRST_PARTIAL + k),
          load(SIMD.load, base, head + (columns[entry] - 1) * width + j),
        ),
      );
    const direct = (j: number): Code[] =>
      byParameter.has(j) || byParameter.has(j + 1)
        ? [gathered([byParameter.get(j), byParameter.get(j + 1)])]
        : [];
    const total = ([first = get(ZERO), ...rest]: Code[]): Code => [
      first,
      rest.map((term) => simd(SIMD.add, term)),
    ];
    const start = head + row * width;
    if (width <= 2 * UNROLLED_PAIRS)
      return [
        partials,
        evens(width).map((j) => store(OUT, start + j, total([...products(VALUES, j), ...direct(j)]))),
      ];
    const moved = (base: number): Code => join(get(base), get(CURSOR), OP.i32Add);
    return [
      partials,
      [set(CURSOR, i32(0)), OP.loop, OP.noResult, set(FROM, moved(VALUES)), set(TO, moved(OUT))],
      store(TO, start, total(products(FROM, 0))),
      set(CURSOR, join(get(CURSOR), i32(PAIR_BYTES), OP.i32Add)),
      [get(CURSOR), i32(8 * width), OP.i32LtU, OP.brIf, 0, OP.end],
      evens(width).map((j) =>
        direct(j).map((term) => store(OUT, start + j, simd(SIMD.add, load(SIMD.load, OUT, start + j), term))),
      ),
    ];
  }

  const stateToPoint = Array.from({ length: states }, (_, i) =>
    join(get(POINT), get(VALUES), OP.f64Load, at(8 * i), OP.f64Store, at(8 * (1 + i))),
  );
  const slopeToOut = evens(head).map((i) => store(OUT, i, gathered([i, i + 1 < states ? i + 1 : undefined])));
  return (invoke) => ({
    exportAs: "extendedSlope",
    parameters: new Array(LINEARIZED + 1).fill(I32),
    results: [],
    locals: [I32, I32, I32, ...new Array(FIRST_PARTIAL - ZERO + states).fill(V128)],
    body: [
      [get(POINT), OP.if, OP.noResult, stateToPoint],
      [invoke(get(FRAME), get(POINT), get(LINEARIZED)), OP.drop, slopeToOut, OP.end],
      [set(HIGHEST, constant(STEEPEST)), set(LOWEST, constant(-STEEPEST))],
      Array.from({ length: states }, (_, row) => rowCode(row)),
    ],
  });
}
