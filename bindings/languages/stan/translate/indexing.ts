// Stan's indices: single, multiple and ranges, from 1, in any mixture. One rule serves reading and assignment.
import {
  add,
  and,
  type Container,
  eq,
  ge,
  keep,
  le,
  loop,
  max,
  not,
  or,
  report,
  type Scalar,
  sub,
  when,
} from "../code/index.js";

/** An index whose parts have been computed. */
export type Subscript =
  | { readonly kind: "single"; readonly value: Scalar }
  | { readonly kind: "multiple"; readonly value: Container }
  | { readonly kind: "range"; readonly from?: Scalar; readonly to?: Scalar };

export interface Selection {
  readonly dims: readonly Scalar[];
  /** The index in the whole of an element of the selection. Both count from 0. */
  source(...index: Scalar[]): Scalar[];
}

/** The length that a subscript leaves of one dimension, if it leaves the dimension, and the place of each element. */
function selectAlong(
  name: string,
  size: Scalar,
  subscript: Subscript,
): { length?: Scalar; place(i: Scalar): Scalar } {
  const check = (index: Scalar, unless: Scalar = 0): void =>
    when(not(or(unless, and(ge(index, 1), le(index, size)))), () =>
      report("error", `the index of ${name} must be from 1 to `, size, ", but it is ", index, "."),
    );
  if (subscript.kind === "single") {
    check(subscript.value);
    return { place: () => sub(subscript.value, 1) };
  }
  if (subscript.kind === "multiple") {
    const { value } = subscript;
    loop(value.length, (i) => check(value.at(i)));
    return { length: value.length, place: (i) => sub(value.at(i), 1) };
  }
  const { from = 1, to = size } = subscript;
  const before = keep(sub(from, 1));
  const length = subscript.from === undefined && to === size ? size : keep(max(0, sub(to, before)));
  for (const end of [subscript.from, subscript.to]) if (end !== undefined) check(end, eq(length, 0));
  return { length, place: (i) => add(before, i) };
}

/** Checks the subscripts of a container with these dimensions. `name` is for errors. */
export function selection(
  name: string,
  dims: readonly Scalar[],
  subscripts: readonly Subscript[],
): Selection {
  const axes = dims.map((size, axis) => selectAlong(name, size, subscripts[axis] ?? { kind: "range" }));
  return {
    dims: axes.flatMap(({ length }) => length ?? []),
    source(...index): Scalar[] {
      let next = 0;
      return axes.map(({ length, place }) => place(length === undefined ? 0 : index[next++]));
    },
  };
}
