// The parts of a message from `print` or `reject`.
import { arrayOf, isContainer, type Part, type Scalar, Tuple, type Value } from "../code/index.js";

/** Beyond this many rows, a container is written as one flat list. */
const MOST_ROWS = 100;

const joined = (open: string, items: readonly Part[][], close: string): Part[] => [
  open,
  ...items.flatMap((item, k) => (k > 0 ? [",", ...item] : item)),
  close,
];

/** Writes a value as Stan does: a container in nested brackets, and a tuple in parentheses. */
export function partsOf(value: Value): Part[] {
  if (value instanceof Tuple)
    return joined(
      "(",
      value.items.map((item) => partsOf(item)),
      ")",
    );
  if (!isContainer(value)) return [value as Scalar];
  const { dims, length } = value;
  if (dims.length === 1 || typeof length !== "number" || length > MOST_ROWS) return [arrayOf(value)];
  return joined(
    "[",
    Array.from({ length }, (_, i) => partsOf(value.item(i))),
    "]",
  );
}
