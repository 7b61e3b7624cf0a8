// Products of row-major matrices, for compiled models. They need SIMD, and have no plain twin.
//
// Each loop keeps several sums in registers, so that a value is loaded once and used many times.
import {
  Doubles,
  doublesFrom,
  intsFrom,
  ReadDoubles,
  ReadInts,
  releaseScratch,
  scratchDoubles,
  scratchMark,
  WriteDoubles,
} from "../../engine/arrays";
import { addProduct, both, loadPair, pairOf, storePair, sumOfPair } from "../../engine/pairs";
import { allFinite, paysToSkipZeros, sparseProduct, sparseRow } from "./sparse-product";

/** As many rows as a processor's prefetcher follows at once. */
const STREAMS = 12;
/** So much of each of those rows stays in the first-level cache while it is used again. */
const BLOCK = 240;

/** For loads at a constant offset in bytes, which spares V8 an addition for each. @inline */
function addressOf(array: Doubles): usize {
  return changetype<usize>(array);
}

/** A dot product of any length. Its two sums make it faster on long rows than `dot`, and round differently. @inline */
export function unrolledDot(a: Doubles, b: Doubles, count: i32): f64 {
  let even = both(0);
  let odd = both(0);
  let i = 0;
  for (; i + 3 < count; i += 4) {
    even = addProduct(even, loadPair(a, i), loadPair(b, i));
    odd = addProduct(odd, loadPair(a, i + 2), loadPair(b, i + 2));
  }
  let total = sumOfPair(f64x2.add(even, odd));
  for (; i < count; i++) total += a[i] * b[i];
  return total;
}

/** sum + the products of the first four values of `row` with the pairs `low` and `high`. @inline */
function addFourProducts(sum: v128, row: Doubles, low: v128, high: v128): v128 {
  const first = f64x2.mul(low, v128.load(addressOf(row)));
  return f64x2.add(sum, addProduct(first, high, v128.load(addressOf(row), 16)));
}

/** @inline */
function sumsOfPairs(a: v128, b: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
}

/** out = matrix × vector, for a matrix whose rows start `stride` apart. */
export function dotRows(
  out: Doubles,
  matrix: Doubles,
  stride: i32,
  vector: Doubles,
  rows: i32,
  columns: i32,
): void {
  const whole = columns & ~3;
  let row = 0;
  for (; row + 3 < rows; row += 4) {
    const a = doublesFrom(matrix, row * stride);
    const b = doublesFrom(a, stride);
    const c = doublesFrom(b, stride);
    const d = doublesFrom(c, stride);
    let sumA = both(0);
    let sumB = both(0);
    let sumC = both(0);
    let sumD = both(0);
    for (let i = 0; i < whole; i += 4) {
      const low = v128.load(addressOf(doublesFrom(vector, i)));
      const high = v128.load(addressOf(doublesFrom(vector, i)), 16);
      sumA = addFourProducts(sumA, doublesFrom(a, i), low, high);
      sumB = addFourProducts(sumB, doublesFrom(b, i), low, high);
      sumC = addFourProducts(sumC, doublesFrom(c, i), low, high);
      sumD = addFourProducts(sumD, doublesFrom(d, i), low, high);
    }
    let first = sumsOfPairs(sumA, sumB);
    let second = sumsOfPairs(sumC, sumD);
    for (let i = whole; i < columns; i++) {
      const factor = both(vector[i]);
      first = addProduct(first, factor, pairOf(a[i], b[i]));
      second = addProduct(second, factor, pairOf(c[i], d[i]));
    }
    storePair(out, row, first);
    storePair(out, row + 2, second);
  }
  for (; row < rows; row++) out[row] = unrolledDot(doublesFrom(matrix, row * stride), vector, columns);
}

/** out += weights × matrix, or with `fresh` out = that. Twelve sums at a time stay in registers. */
function addRows(
  out: Doubles,
  weights: Doubles,
  matrix: Doubles,
  stride: i32,
  rows: i32,
  columns: i32,
  fresh: bool,
): void {
  let i = 0;
  for (; i + 11 < columns; i += 12) {
    const sums = doublesFrom(out, i);
    let a = both(0);
    let b = both(0);
    let c = both(0);
    let d = both(0);
    let e = both(0);
    let f = both(0);
    if (!fresh) {
      a = v128.load(addressOf(sums));
      b = v128.load(addressOf(sums), 16);
      c = v128.load(addressOf(sums), 32);
      d = v128.load(addressOf(sums), 48);
      e = v128.load(addressOf(sums), 64);
      f = v128.load(addressOf(sums), 80);
    }
    for (let k = 0, row = doublesFrom(matrix, i); k < rows; k++, row = doublesFrom(row, stride)) {
      const weight = both(weights[k]);
      a = addProduct(a, weight, v128.load(addressOf(row)));
      b = addProduct(b, weight, v128.load(addressOf(row), 16));
      c = addProduct(c, weight, v128.load(addressOf(row), 32));
      d = addProduct(d, weight, v128.load(addressOf(row), 48));
      e = addProduct(e, weight, v128.load(addressOf(row), 64));
      f = addProduct(f, weight, v128.load(addressOf(row), 80));
    }
    storePair(sums, 0, a);
    storePair(sums, 2, b);
    storePair(sums, 4, c);
    storePair(sums, 6, d);
    storePair(sums, 8, e);
    storePair(sums, 10, f);
  }
  for (; i + 1 < columns; i += 2) {
    let sum = fresh ? both(0) : loadPair(out, i);
    for (let k = 0; k < rows; k++) sum = addProduct(sum, both(weights[k]), loadPair(matrix, k * stride + i));
    storePair(out, i, sum);
  }
  if (i < columns) {
    let sum: f64 = fresh ? 0 : out[i];
    for (let k = 0; k < rows; k++) sum += weights[k] * matrix[k * stride + i];
    out[i] = sum;
  }
}

/** out = left × right, for `rows` × `inner` and `inner` × `columns`. */
export function matmul(
  out: WriteDoubles,
  left: ReadDoubles,
  right: ReadDoubles,
  rows: i32,
  inner: i32,
  columns: i32,
): void {
  if (columns === 1) {
    dotRows(out, left, inner, right, rows, inner);
    return;
  }
  if (paysToSkipZeros(left, right, rows, inner, columns)) {
    sparseProduct(out, left, right, rows, inner, columns);
    return;
  }
  const span = rows === 1 ? columns : BLOCK;
  for (let start = 0; start < columns; start += span) {
    const width = columns - start < span ? columns - start : span;
    for (let k = 0; k < inner; k += STREAMS) {
      const count = inner - k < STREAMS ? inner - k : STREAMS;
      const block = doublesFrom(right, k * columns + start);
      for (let row = 0; row < rows; row++) {
        const weights = doublesFrom(left, row * inner + k);
        addRows(doublesFrom(out, row * columns + start), weights, block, columns, count, width, k === 0);
      }
    }
  }
}

/** As `matmul`. For each row of `left` in turn, `places` holds how many entries are not 0, and then their columns. */
export function sparseMatmul(
  out: WriteDoubles,
  left: ReadDoubles,
  places: ReadInts,
  right: ReadDoubles,
  rows: i32,
  inner: i32,
  columns: i32,
): void {
  if (!allFinite(right, inner * columns)) {
    matmul(out, left, right, rows, inner, columns);
    return;
  }
  for (let row = 0, at = 0; row < rows; row++, at += places[at] + 1) {
    const weights = doublesFrom(left, row * inner);
    sparseRow(doublesFrom(out, row * columns), weights, intsFrom(places, at + 1), places[at], right, columns);
  }
}

/** out = left × rightᵀ, for `rows` × `inner` and `columns` × `inner`. */
export function matmulTransposed(
  out: WriteDoubles,
  left: ReadDoubles,
  right: ReadDoubles,
  rows: i32,
  inner: i32,
  columns: i32,
): void {
  const mark = scratchMark();
  const partial = scratchDoubles(rows);
  for (let i = 0; i < rows * columns; i++) out[i] = 0;
  for (let start = 0; start < inner; start += BLOCK) {
    const width = inner - start < BLOCK ? inner - start : BLOCK;
    for (let column = 0; column < columns; column++) {
      dotRows(
        partial,
        doublesFrom(left, start),
        inner,
        doublesFrom(right, column * inner + start),
        rows,
        width,
      );
      for (let row = 0; row < rows; row++) out[row * columns + column] += partial[row];
    }
  }
  releaseScratch(mark);
}

/** The inner loop takes the longer side. */
export function transpose(out: WriteDoubles, matrix: ReadDoubles, rows: i32, columns: i32): void {
  if (rows > columns) {
    for (let column = 0; column < columns; column++) {
      for (let row = 0; row < rows; row++) out[column * rows + row] = matrix[row * columns + column];
    }
    return;
  }
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++)
      out[column * rows + row] = matrix[row * columns + column];
  }
}
