// Approximates a rising function of a normal score. A few wide pieces of high degree take few calls of the function to
// fit. They are then cut into narrow cells of low degree, which are quick to read.
import {
  CELL_SIZE,
  CELLS,
  CELLS_PER_UNIT,
  REACH,
  SLOTS,
  SLOTS_PER_UNIT,
} from "../../../../assembly/methods/simulate/score-tables";
import { chebyshevNodes, interpolate, polynomialAt } from "../../../math/polynomial.js";

/** @internal */
export interface Curve {
  /** The cells, for the kernel `curveValues`. */
  readonly table: Float64Array;
  /** The values at the ends of the table. */
  readonly least: number;
  readonly greatest: number;
  /** The value at any score, for those that the table does not cover. */
  valueAt(z: number): number;
}

/** A polynomial in a variable that runs from -1 to 1, between scores that are `half` on either side of `centre`. */
interface Piece {
  readonly centre: number;
  readonly half: number;
  readonly least: number;
  readonly greatest: number;
  readonly terms: readonly number[];
}

type Rising = (x: number) => number;

const DEGREE = 11;
/** A piece starts with this many slots, and is halved until its polynomial fits. */
const WIDEST_PIECE = 64;
/** The errors allowed in a piece, and in a cell of that, as shifts of the score. */
const PIECE_TOLERANCE = 1e-10;
const CELL_TOLERANCE = 4e-10;
/** The rounding error of a computed quantile, as a share of it. */
const ROUNDING = 16 * Number.EPSILON;
/** A node may lie this far from Chebyshev's, of which the closest are 0.04 apart. */
const NODE_SLACK = 0.01;
/** A node's value is guessed from this many before it. */
const GUESSED_FROM = 6;

/** Lagrange's formula for the value at `x`, from the last few points. */
function extrapolate(xs: readonly number[], ys: readonly number[], x: number): number {
  const first = Math.max(0, xs.length - GUESSED_FROM);
  let sum = 0;
  for (let i = first; i < xs.length; i++) {
    let term = ys[i];
    for (let j = first; j < xs.length; j++) if (j !== i) term *= (x - xs[j]) / (xs[i] - xs[j]);
    sum += term;
  }
  return sum;
}

/** Writes a cell as the piece's Taylor series about its centre, unless the terms that it has no room for matter. */
function writeCell(table: Float64Array, cell: number, piece: Piece, series: Float64Array): void {
  const { centre, half, terms } = piece;
  const about = ((cell + 0.5) / CELLS_PER_UNIT - REACH - centre) / half;
  for (let i = 0; i <= DEGREE; i++) series[i] = terms[i];
  for (let i = 0; i < DEGREE; i++) for (let j = DEGREE - 1; j >= i; j--) series[j] += about * series[j + 1];
  let error = 0;
  for (let i = 0, scale = 1; i <= DEGREE; i++, scale /= CELLS_PER_UNIT * half) {
    series[i] *= scale;
    if (i >= CELL_SIZE) error += Math.abs(series[i]) / (1 << i);
  }
  const leastSlope = CELLS_PER_UNIT * Math.max(0, series[1] - Math.abs(series[2]));
  if (!(error <= CELL_TOLERANCE * leastSlope + ROUNDING * Math.abs(series[0]))) return;
  for (let i = 0; i < CELL_SIZE; i++) table[(cell + 1) * CELL_SIZE + i] = series[i];
}

/**
 * @internal Give `inverse` if it is as accurate as `exact`, and cheaper. Most nodes are then a guessed value with its true
 * score, and need no search (Derflinger, Hörmann and Leydold, 2010).
 */
export function fitCurve(exact: Rising, inverse?: Rising): Curve {
  const chebyshev = chebyshevNodes(DEGREE).map((node) => 2 * node - 1);
  const pieces = new Array<Piece | undefined>(SLOTS).fill(undefined);
  const table = new Float64Array((CELLS + 2) * CELL_SIZE).fill(Number.NaN);
  const series = new Float64Array(DEGREE + 1);
  const scoreAt = (slot: number): number => slot / SLOTS_PER_UNIT - REACH;
  // The points so far, up to the start of the piece in hand. The nodes of a piece that does not fit are dropped.
  const [scores, values] = [[-REACH], [exact(-REACH)]];

  function addNode(z: number, slack: number, limit: number): void {
    const guess = extrapolate(scores, values, z);
    const score = inverse && guess > values[values.length - 1] && guess < limit ? inverse(guess) : Number.NaN;
    const isNear = Math.abs(score - z) < slack;
    scores.push(isNear ? score : z);
    values.push(isNear ? guess : exact(z));
  }

  function cover(first: number, slots: number, greatest: number): void {
    const [centre, half] = [scoreAt(first + slots / 2), slots / SLOTS_PER_UNIT / 2];
    const start = scores.length - 1;
    const least = values[start];
    for (let i = 1; i < DEGREE; i++) addNode(centre + half * chebyshev[i], half * NODE_SLACK, greatest);
    scores.push(centre + half);
    values.push(greatest);
    const nodes = scores.slice(start).map((z) => (z - centre) / half);
    const rises = values.slice(start).map((value) => value - least);
    const terms = interpolate(nodes, rises);
    // These are the last two terms of the Chebyshev series, which bound the rest if it converges at all quickly.
    const error = (Math.abs(terms[DEGREE]) / 2 + Math.abs(terms[DEGREE - 1])) / 2 ** (DEGREE - 2);
    const leastSlope = Math.min(
      rises[1] / (1 + nodes[1]),
      (rises[DEGREE] - rises[DEGREE - 1]) / (1 - nodes[DEGREE - 1]),
    );
    const rounding = ROUNDING * Math.min(Math.abs(least), Math.abs(greatest));
    if (error <= (PIECE_TOLERANCE * leastSlope) / half + rounding) {
      terms[0] += least;
      const piece = { centre, half, least, greatest, terms };
      pieces.fill(piece, first, first + slots);
      const [from, count] = [first, slots].map((each) => (each * CELLS) / SLOTS);
      for (let cell = 0; cell + 1 <= count; cell++) writeCell(table, from + cell, piece, series);
    } else if (slots > 1) {
      scores.length = values.length = start + 1;
      cover(first, slots / 2, exact(centre));
      cover(first + slots / 2, slots / 2, greatest);
    }
  }
  for (let first = 0; first < SLOTS; first += WIDEST_PIECE)
    cover(first, WIDEST_PIECE, exact(scoreAt(first + WIDEST_PIECE)));

  return {
    table,
    least: values[0],
    greatest: values[values.length - 1],
    valueAt(z): number {
      const piece = pieces[Math.floor((z + REACH) * SLOTS_PER_UNIT)];
      if (!piece) return exact(z);
      const value = polynomialAt(piece.terms, (z - piece.centre) / piece.half);
      return Math.min(piece.greatest, Math.max(piece.least, value));
    },
  };
}
