// Matrices in compressed sparse rows: the entries w that are not 0, their columns v, and where each row starts, u.
import {
  add,
  allocate,
  and,
  type Container,
  checkSizes,
  computed,
  failUnless,
  gt,
  increase,
  keep,
  known,
  type Library,
  le,
  loop,
  loopFrom,
  mapElements,
  mul,
  ne,
  rejectUnless,
  type Scalar,
  sub,
  Tuple,
  total,
  variable,
  when,
} from "../code/index.js";

function extract(given: Container): [w: Container, v: Container, u: Container] {
  const x = computed(given);
  const size =
    x.values?.filter((entry) => entry !== 0).length ?? total(mapElements([x], (entry) => ne(entry, 0)));
  const [w, v, u] = [
    allocate("vector", [size]),
    allocate("scalar", [size]),
    allocate("scalar", [add(x.rows, 1)], 1),
  ];
  const count = variable(0);
  loop(x.rows, (i) => {
    loop(x.columns, (j) =>
      when(ne(x.at(i, j), 0), () => {
        w.set([count], x.at(i, j));
        v.set([count], add(j, 1));
        increase(count, 1);
      }),
    );
    u.set([add(i, 1)], add(count, 1));
  });
  return [w, v, u];
}

type Sparse = [rows: Scalar, columns: Scalar, w: Container, v: Container, u: Container];

/** The row of each entry, if the starts are known and are in order from the first entry to the last. */
function rowsOfEntries({ values: starts }: Container, count: Scalar): Container | undefined {
  if (starts?.[0] !== 1 || starts[starts.length - 1] - 1 !== count) return undefined;
  if (starts.some((start, i) => start < starts[i - 1])) return undefined;
  const rows = new Float64Array(count);
  for (let i = 1; i < starts.length; i++) rows.fill(i - 1, starts[i - 1] - 1, starts[i] - 1);
  return known("scalar", [count], rows);
}

function forEachEntry(
  [rows, columns, w, v, u]: Sparse,
  visit: (i: Scalar, j: Scalar, entry: Scalar) => void,
): void {
  rejectUnless(and(gt(rows, 0), gt(columns, 0)), "the numbers of rows and columns must be positive");
  checkSizes(add(rows, 1), u.length, "1 more than the rows and the size of u");
  checkSizes(w.length, v.length, "the sizes of w and v");
  const visitEntry = (i: Scalar, k: Scalar): void => {
    const column = keep(v.at(k));
    failUnless(
      and(le(1, column), le(column, columns)),
      "each v must be from 1 to the number of columns",
      column,
    );
    visit(i, keep(sub(column, 1)), w.at(k));
  };
  // One loop over all entries vectorises, where a loop for each row would not.
  const owners = rowsOfEntries(u, w.length);
  if (owners) loop(w.length, (k) => visitEntry(keep(owners.at(k)), k));
  else
    loop(rows, (i) => {
      const [start, end] = [i, add(i, 1)].map((row) => keep(sub(u.at(row), 1)));
      failUnless(
        and(le(0, start), le(start, end), le(end, w.length)),
        "u must rise from 1 to 1 more than the size of w",
      );
      loopFrom(start, end, (k) => visitEntry(i, k));
    });
}

export const SPARSE: Library = {
  csr_extract: (x: Container) => new Tuple(extract(x)),
  csr_extract_w: (x: Container) => extract(x)[0],
  csr_extract_v: (x: Container) => extract(x)[1],
  csr_extract_u: (x: Container) => extract(x)[2],
  csr_to_dense_matrix(...sparse: Sparse) {
    const dense = allocate("matrix", [sparse[0], sparse[1]]);
    forEachEntry(sparse, (i, j, entry) => dense.set([i, j], entry));
    return dense;
  },
  csr_matrix_times_vector(...[rows, columns, w, v, u, given]: [...Sparse, Container]) {
    checkSizes(columns, given.length, "the columns of the matrix and the size of the vector");
    const [b, sums] = [computed(given), allocate("vector", [rows])];
    forEachEntry([rows, columns, w, v, u], (i, j, entry) =>
      sums.set([i], add(sums.at(i), mul(entry, b.at(j)))),
    );
    return sums;
  },
};
