// The block entry of a density that has only scalars. A point alone fills both halves of each SIMD value with the same
// number, so the same operations can do two points at once, and each gets the bits that it would get alone.
import { DENSITY_DIMENSION, PARAMETERS } from "../../../../assembly/engine/density-layout";
import { SMALLEST_NORMAL } from "../../../../assembly/math/constants";
import { at, type Code, get, I32, i32, join, OP, SIMD, set, simd, V128 } from "../../emit/bytes.js";
import { blockEntry, type EntryPoint } from "../../emit/entry-points.js";
import { Operations } from "../../emit/operations.js";
import { expPair, logOfNormalPair, type PairWriter } from "../../emit/pair-math.js";
import { isElementwise } from "../../graph/elementwise.js";
import { mapNodes, type Node, reachable } from "../../graph/node.js";
import { when } from "./lane-writer.js";
import { loadPair } from "./pair-values.js";

/** With more, a second copy of the code costs more to compile than it is likely to save. */
const MAX_OPERATIONS = 500;

// The parameters, and then the first locals.
const [DENSITY, POINTS, OUT, COUNT, FRAME, SECOND] = [0, 1, 2, 3, 4, 5];

const isInput = ({ op, args }: Node): boolean => op === "input" || (op === "slice" && args[0].op === "input");

/** log(x), or with `plusOne` log(1 + x). Inline code has the kernel's bits for ordinary numbers, and `usual` does the rest. */
function logOf(w: PairWriter, x: Code, plusOne: boolean, usual: Code): Code {
  const sum = plusOne ? get(w.local(simd(SIMD.add, w.number(1), x))) : x;
  const result = w.local(x);
  const isOrdinary = simd(
    SIMD.and,
    simd(SIMD.le, w.number(SMALLEST_NORMAL), sum),
    simd(SIMD.lt, sum, w.number(Infinity)),
  );
  w.write(join(simd(SIMD.allTrue, isOrdinary), OP.if, OP.noResult));
  const log = logOfNormalPair(w, sum);
  const lost = simd(SIMD.div, simd(SIMD.sub, x, simd(SIMD.sub, sum, w.number(1))), sum);
  w.write(join(set(result, plusOne ? simd(SIMD.add, log, lost) : log), OP.else, set(result, usual), OP.end));
  return get(result);
}

export const pairedBlockEntry: EntryPoint = (invoke, parts) => {
  const { layout, imports, routine } = parts;
  const { result, check } = routine;
  const order = reachable([result, check ?? result]);
  const fits = (node: Node): boolean =>
    isInput(node) || (node.length === 1 && (node.values !== undefined || isElementwise(node.op)));
  const single = blockEntry(invoke, parts);
  if (order.length > MAX_OPERATIONS || !order.every(fits)) return single;

  const locals = [I32, I32];
  const [ahead, inside]: Code[][] = [[], []];
  const declare = (code: Code[], value: Code): number => {
    const local = single.parameters.length + locals.push(V128) - 1;
    code.push(set(local, value));
    return local;
  };
  const scalars = new Map<Node | number, Code>();
  const scalar = (key: Node | number): Code => {
    if (!scalars.has(key)) scalars.set(key, get(declare(ahead, loadPair([get(FRAME)], layout.slot(key)))));
    return scalars.get(key) as Code;
  };
  const w: PairWriter = {
    number: scalar,
    local: (value) => declare(inside, value),
    write: (code) => inside.push(code),
  };
  const operations = new Operations(w, imports, true);
  const pairOf = (node: Node, codeOf: (arg: Node) => Code): Code => {
    if (isInput(node)) return loadPair([get(POINTS), get(SECOND)], 8 * (node.sizes[0] ?? 0));
    const args = node.args.map(codeOf);
    if (node.op === "exp" || node.op === "decay") return expPair(w, args[0]);
    const usual = operations.apply(node, args);
    return node.op === "log" || node.op === "log1p" ? logOf(w, args[0], node.op === "log1p", usual) : usual;
  };
  const codeOf = mapNodes<Code>(order, (node, argCode) =>
    node.values ? scalar(node) : get(w.local(pairOf(node, argCode))),
  );

  const fromDensity = (index: number): Code => join(get(DENSITY), OP.f64Load, at(8 * index), OP.i32FromF64);
  const next = (point: number): Code =>
    join(get(point), fromDensity(DENSITY_DIMENSION), i32(3), OP.i32Shl, OP.i32Add);
  const constant = loadPair([get(DENSITY)], 8 * (PARAMETERS + 1));
  const storeAlone = (point: number, offset: number): Code =>
    join(
      get(OUT),
      invoke(get(FRAME), get(point), i32(0)),
      get(DENSITY),
      OP.f64Load,
      at(8 * (PARAMETERS + 1)),
      OP.f64Add,
      OP.f64Store,
      at(offset),
    );
  // Where the check fails, the code for one point knows what to do.
  const tested = codeOf(check ?? result);
  const areFinite = simd(SIMD.allTrue, simd(SIMD.lt, simd(SIMD.abs, tested), scalar(Infinity)));
  const pass = join(
    set(SECOND, next(POINTS)),
    inside,
    join(simd(SIMD.store, get(OUT), simd(SIMD.add, codeOf(result), constant)), at(0)),
    check ? when(join(areFinite, OP.i32Eqz), storeAlone(POINTS, 0), storeAlone(SECOND, 8)) : [],
    set(POINTS, next(SECOND)),
    set(OUT, join(get(OUT), i32(16), OP.i32Add)),
    set(COUNT, join(get(COUNT), i32(2), OP.i32Sub)),
  );
  const hasPair = join(get(COUNT), i32(2), OP.i32GeU);
  const pairs = when(
    hasPair,
    set(FRAME, fromDensity(PARAMETERS)),
    ahead,
    [OP.loop, OP.noResult],
    pass,
    hasPair,
    [OP.brIf, 0, OP.end],
  );
  return { ...single, locals, body: join(pairs, single.body) };
};
