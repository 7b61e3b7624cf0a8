// Calls of users' functions. A call is written out in place, so that its sizes stay known and its arguments need no
// copy. Only a function that calls itself becomes a function of the program.
import type { Statement } from "../../../compiler/program/program.js";
import {
  capture,
  computed,
  currentContext,
  defineFunction,
  emit,
  here,
  inContext,
  isContainer,
  keep,
  newLabel,
  newSlot,
  type Slot,
  type Value,
} from "../code/index.js";
import type { Block, Tree, UserFunction } from "../syntax/tree.js";
import { Holder, junction, mapLeaves, withType } from "./values.js";

/** One call that is being translated. */
export interface Caller {
  readonly callee: number;
  readonly outer: Caller | undefined;
  /** The program's function for this callee, once it has called itself, and where that leaves its result. */
  defined?: { readonly index: number; readonly result: Holder | undefined };
  return(value: Value): void;
}

/** Makes a translator for a function's body. */
type Start = (caller: Caller) => { bind(name: string, value: Value): void; block(steps: Block): boolean };

function writeBody(
  { name, parameters, body }: UserFunction,
  args: readonly Value[],
  caller: Caller,
  start: Start,
): void {
  const translator = start(caller);
  for (const [k, parameter] of parameters.entries())
    translator.bind(parameter.name, withType(args[k], parameter.type));
  inContext([...currentContext(), name], () => translator.block(body));
}

function callInPlace(
  own: UserFunction,
  callee: number,
  given: readonly Value[],
  outer: Caller | undefined,
  start: Start,
): Value {
  const args = given.map((arg) => mapLeaves([arg], (x) => (isContainer(x) ? computed(x) : keep(x))));
  const label = newLabel();
  // What a return must do is known only once all have been seen, so each leaves an empty block to fill.
  const exits: { value: Value; block: Statement; body: Statement[] }[] = [];
  const leave = (value: Value): void => {
    const body: Statement[] = [];
    const block: Statement = { kind: "block", label: newLabel(), body };
    exits.push({ value, block, body });
    emit(block);
  };
  const [statements] = capture(() => writeBody(own, args, { callee, outer, return: leave }, start));
  if (exits.length === 1 && exits[0].block === statements.at(-1)) {
    statements.slice(0, -1).forEach(emit);
    return exits[0].value;
  }
  // A function that always rejects has no value, but its caller still needs one to translate.
  const values = exits.map(({ value }) => value);
  const { result, set } = junction(
    values.length > 0 ? values : [own.returns ? new Holder(own.returns).value : 0],
  );
  for (const { value, body } of exits) body.push(...capture(() => set(value))[0], { kind: "break", label });
  emit({ kind: "block", label, body: statements });
  return result;
}

function define(own: UserFunction, first: Caller, start: Start): void {
  const result = own.returns && new Holder(own.returns, (type) => newSlot(type, true));
  const types: ("number" | "array")[] = [];
  for (const { type } of own.parameters)
    new Holder(type, (kind) => ({ kind: "variable", variable: types.push(kind) }));
  defineFunction(own.name, types, "number", (slots, index) => {
    first.defined = { index, result };
    const args = own.parameters.map(({ type }) => new Holder(type, () => slots.shift() as Slot).value);
    const leave = (value: Value): void => {
      result?.set(value);
      emit({ kind: "return", value: { kind: "number", value: 0 } });
    };
    inContext(currentContext().slice(0, 1), () => writeBody(own, args, { ...first, return: leave }, start));
  });
}

export function callFunction(
  tree: Tree,
  callee: number,
  args: readonly Value[],
  outer: Caller | undefined,
  start: Start,
): Value {
  const own = tree.functions[callee];
  let first = outer;
  while (first && first.callee !== callee) first = first.outer;
  if (!first) return callInPlace(own, callee, args, outer, start);

  if (!first.defined) define(own, first, start);
  const { index, result } = first.defined as NonNullable<Caller["defined"]>;
  emit({ kind: "call", callee: index, args: args.flatMap(Holder.partsOf), at: here() });
  if (!result || !own.returns) return 0;
  // The next call overwrites the result.
  const copy = new Holder(own.returns);
  copy.set(result.value);
  return copy.value;
}
