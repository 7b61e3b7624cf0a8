// The intrinsics that the graph has kernels for. Matrices are row-major.
import { NARROW, transpose } from "../../graph/arrange.js";
import { matmul, skipsZeros } from "../../graph/compound.js";
import type { Node } from "../../graph/node.js";
import type { Intrinsic } from "./intrinsic.js";

export const LINEAR_ALGEBRA = {
  matmul: {
    length: ([rows, , columns]) => rows * columns,
    build({ args: [left, right], sizes: [rows, inner, columns] }): Node {
      if (columns === 1 || columns > NARROW || rows <= columns || skipsZeros(left, rows, columns))
        return matmul(left, right, rows, inner, columns);
      // The kernel runs along the rows of the result, so a narrow one is made as its transpose.
      const wide = matmul(
        transpose(right, inner, columns),
        transpose(left, rows, inner),
        columns,
        inner,
        rows,
      );
      return transpose(wide, columns, rows);
    },
  },
  transpose: {
    length: ([rows, columns]) => rows * columns,
    build: ({ args: [matrix], sizes: [rows, columns] }) => transpose(matrix, rows, columns),
  },
  /** The lower factor. It reads the lower triangle. */
  cholesky: {
    length: ([size]) => size * size,
    build: ({ args, sizes }) => args[0].graph.make("choleskyFactor", args, args[0].length, sizes),
  },
  /** Solves L x = b, or Lᵀ x = b, for each row b of the second argument. Sizes: L's side, the rows, and 1 for Lᵀ. */
  solveTriangular: {
    length: ([size, count]) => size * count,
    build: ({ args, sizes }) => args[0].graph.make("solve", args, args[1].length, sizes),
  },
} satisfies Record<string, Intrinsic>;
