// The QR decomposition by Householder reflections (Golub and Van Loan, Matrix Computations, section 5.2), and its
// adjoint. Matrices here are stored by column, and each column is `rows` long.

import { copyDoubles, Doubles, doublesFrom, scratchDoubles } from "../../engine/arrays";
import { scratchZeros } from "../../engine/zeros";
import { unrolledDot } from "../../math/linear/products";

/** @inline */
export function addMultiple(out: Doubles, factor: f64, source: Doubles, count: i32): void {
  for (let i = 0; i < count; i++) out[i] += factor * source[i];
}

/** Reflects x in the plane with this unit normal. A normal of 0 leaves it as it is. */
function reflect(x: Doubles, normal: Doubles, count: i32): void {
  addMultiple(x, -2 * unrolledDot(normal, x, count), normal, count);
}

/** Undoes `reflect`, takes the adjoint of x back through it, and adds to the adjoint of the normal. */
function reflectBack(x: Doubles, ofX: Doubles, normal: Doubles, ofNormal: Doubles, count: i32): void {
  reflect(x, normal, count);
  addMultiple(ofNormal, -2 * unrolledDot(normal, x, count), ofX, count);
  addMultiple(ofNormal, -2 * unrolledDot(normal, ofX, count), x, count);
  reflect(ofX, normal, count);
}

/**
 * Overwrites `r` with R, whose diagonal may be negative, and writes the first `width` columns of Q. It returns the
 * normals of the reflections.
 */
export function householder(q: Doubles, r: Doubles, rows: i32, columns: i32, width: i32): Doubles {
  const steps = rows < columns ? rows : columns;
  const normals = scratchZeros(steps * rows);
  for (let k = 0; k < steps; k++) {
    const count = rows - k;
    const normal = doublesFrom(normals, k * rows + k);
    copyDoubles(r, k * rows + k, normal, 0, count);
    const length = Math.sqrt(unrolledDot(normal, normal, count));
    if (length === 0) continue;
    normal[0] += normal[0] < 0 ? -length : length;
    const scale = 1 / Math.sqrt(2 * length * Math.abs(normal[0]));
    for (let i = 0; i < count; i++) normal[i] *= scale;
    for (let j = k; j < columns; j++) reflect(doublesFrom(r, j * rows + k), normal, count);
  }
  for (let j = 0; j < width; j++) {
    for (let i = 0; i < rows; i++) q[j * rows + i] = i === j ? 1 : 0;
    for (let k = j < steps ? j : steps - 1; k >= 0; k--)
      reflect(doublesFrom(q, j * rows + k), doublesFrom(normals, k * rows + k), rows - k);
  }
  return normals;
}

/** Runs `householder` backwards. `ofR` becomes the adjoint of the matrix, and the other arrays are spoiled. */
export function householderAdjoint(
  q: Doubles,
  ofQ: Doubles,
  r: Doubles,
  ofR: Doubles,
  normals: Doubles,
  rows: i32,
  columns: i32,
  width: i32,
): void {
  const steps = rows < columns ? rows : columns;
  const ofNormals = scratchZeros(steps * rows);
  for (let k = 0; k < steps; k++) {
    const normal = doublesFrom(normals, k * rows + k);
    const ofNormal = doublesFrom(ofNormals, k * rows + k);
    for (let at = k * rows + k; at < width * rows; at += rows)
      reflectBack(doublesFrom(q, at), doublesFrom(ofQ, at), normal, ofNormal, rows - k);
  }
  const ofSum = scratchDoubles(rows);
  for (let k = steps - 1; k >= 0; k--) {
    const count = rows - k;
    const normal = doublesFrom(normals, k * rows + k);
    const ofNormal = doublesFrom(ofNormals, k * rows + k);
    for (let at = k * rows + k; at < columns * rows; at += rows)
      reflectBack(doublesFrom(r, at), doublesFrom(ofR, at), normal, ofNormal, count);
    // The normal is the direction of a sum: the column, and its signed length along the first axis.
    const column = doublesFrom(r, k * rows + k);
    const ofColumn = doublesFrom(ofR, k * rows + k);
    const length = Math.sqrt(unrolledDot(column, column, count));
    if (length === 0) continue;
    const scale = 1 / Math.sqrt(2 * length * (length + Math.abs(column[0])));
    const along = unrolledDot(normal, ofNormal, count);
    for (let i = 0; i < count; i++) ofSum[i] = scale * (ofNormal[i] - along * normal[i]);
    addMultiple(ofColumn, 1, ofSum, count);
    addMultiple(ofColumn, ofSum[0] / (normal[0] < 0 ? -length : length), column, count);
  }
}
