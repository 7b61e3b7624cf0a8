// The least sizes of a matrix product that skips zeros. The compiler reads them too.

/** With fewer rows, checking the right side would cost too much of what is saved. */
export const LEAST_SPARSE_ROWS = 16;
/** The kernel always reads so many. */
export const LEAST_SPARSE_COLUMNS = 8;
