// Translates the statements and expressions of a block, or of one call of a user's function.
import {
  add,
  allocate,
  assign,
  type Call,
  type Container,
  checkSizes,
  choose,
  computed,
  currentContext,
  emit,
  failUnless,
  forEachIndex,
  ge,
  inContext,
  increase,
  isContainer,
  keep,
  le,
  loopFrom,
  loopWhile,
  type Numeric,
  ne,
  type Part,
  report,
  type Scalar,
  type Slot,
  Stored,
  sub,
  Tuple,
  total,
  type Value,
  variable,
  when,
} from "../code/index.js";
import { checkConstraint } from "../library/constraints.js";
import {
  type Block,
  type Index,
  rootOf,
  type SizedType,
  type Step,
  type Term,
  type Tree,
  usesOf,
} from "../syntax/tree.js";
import { BUILT_INS } from "./built-ins.js";
import { type Caller, callFunction } from "./calls.js";
import { type Subscript, selection } from "./indexing.js";
import { partsOf } from "./printing.js";
import {
  baseOf,
  changing,
  dimsOf,
  either,
  elementAt,
  frozen,
  leavesOf,
  listOf,
  mapLeaves,
  snapshot,
  withType,
} from "./values.js";

type Of<Kind> = Extract<Step | Term, { kind: Kind }>;

/** What an int holds in Stan before it is assigned. */
const UNSET_INT = -(2 ** 31);

/** What all the blocks and calls of one program share. */
export interface Shared {
  readonly tree: Tree;
  /** The log density so far, where there is one. */
  readonly target?: Slot;
  /** What `jacobian +=` adds to, if anything. */
  readonly jacobian?: Slot;
  /** Whether `print` does anything. */
  readonly prints: boolean;
}

/** Where an assignment goes: the whole of a container or some of its elements. A scalar has no dimensions. */
interface Place {
  readonly dims: readonly Scalar[];
  set(index: readonly Scalar[], value: Scalar): void;
}
type Places = Place | Places[];

function placesOf(value: Value): Places {
  if (value instanceof Tuple) return value.items.map(placesOf);
  return value instanceof Stored ? value : { dims: [], set: (_, x) => assign(value as Slot, x) };
}

/** Whether the first use of a variable in these steps assigns all of it, and nothing assigns it again. */
function isAssignedOnce(name: string, steps: Block): boolean {
  const first = steps.find((step) => usesOf(step).names.has(name));
  const isWhole = first?.kind === "assign" && first.to.kind === "variable" && first.to.name === name;
  return isWhole && usesOf(steps).assigned.get(name) === 1 && !usesOf(first.value).names.has(name);
}

const truth = (x: Scalar): Scalar =>
  typeof x !== "number" && x.kind === "operation" && /^(lt|le|eq|ne)$/.test(x.op) ? x : ne(x, 0);

export class Translator {
  /** Stan lets no name hide another, so one table serves every scope. */
  readonly #variables = new Map<string, Value>();
  /** The variables that become a name for their one value when it is assigned, with the sizes of its leaves. */
  readonly #awaited = new Map<string, (readonly Scalar[])[]>();
  readonly #loops: number[] = [];

  /** `outer` gives the variables from earlier blocks. */
  constructor(
    readonly shared: Shared,
    readonly outer: (name: string) => Value | undefined = () => undefined,
    readonly caller?: Caller,
  ) {}

  get(name: string): Value {
    if (!this.#variables.has(name)) this.bind(name, this.outer(name) as Value);
    return this.#variables.get(name) as Value;
  }

  bind(name: string, value: Value): void {
    this.#variables.set(name, value);
  }

  scalar(term: Term): Scalar {
    return this.value(term) as Scalar;
  }

  /** The sizes of a declaration, not counting the items of a tuple. */
  sizes(name: string, { dims }: SizedType): Scalar[] {
    const sizes = dims.map((size) => frozen(this.scalar(size)));
    for (const size of sizes) failUnless(ge(size, 0), `a size of ${name} must be at least 0`, size);
    return sizes;
  }

  value(term: Term): Value {
    switch (term.kind) {
      case "number":
      case "text":
        return Number(term.text.replaceAll("_", ""));
      case "variable":
        return this.get(term.name);
      case "target":
        return variable(this.shared.target ?? 0);
      case "function":
        return (...args) => this.#call(term.callee, args);
      case "call":
        return this.#call(term.callee, this.#values(term.args));
      case "builtIn":
        return this.#builtIn(term);
      case "tuple":
        return new Tuple(this.#values(term.args));
      case "list":
        return withType(
          mapLeaves(this.#values(term.args), (...items) => listOf(items)),
          term.type,
        );
      case "item":
        return (this.value(term.of) as Tuple).items[term.item];
      case "index":
        return this.#index(term);
      default: {
        const [test, first, second] = term.args.map((arg) => () => this.value(arg));
        if (term.kind === "conditional") return either(term.type, test() as Scalar, first, second);
        const rest = (): Scalar => truth(first() as Scalar);
        const settled = (): Scalar => +(term.kind === "or");
        return term.kind === "and"
          ? choose(test() as Scalar, rest, settled)
          : choose(test() as Scalar, settled, rest);
      }
    }
  }

  /** Scalars among them are cheap to repeat. */
  #values(terms: readonly Term[]): Value[] {
    return terms.map((term) =>
      mapLeaves([this.value(term)], (x) => (isContainer(x) || typeof x === "function" ? x : keep(x))),
    );
  }

  #call(callee: number, args: Value[]): Value {
    const start = (caller: Caller): Translator => new Translator(this.shared, undefined, caller);
    return callFunction(this.shared.tree, callee, args, this.caller, start);
  }

  #builtIn({ name, args, type }: Of<"builtIn">): Value {
    const values = this.#values(args);
    const { jacobian } = this.shared;
    const call: Call = {
      integers: args.map((arg) => arg.type.base === "int"),
      addJacobian: (term) => jacobian && increase(jacobian, term),
    };
    const result = inContext([...currentContext(), name], () =>
      BUILT_INS[name].apply(call, values as never[]),
    );
    return withType(result, type);
  }

  #subscripts(indices: readonly Index[], compute: (x: Container) => Container = computed): Subscript[] {
    const kept = (term: Term): Scalar => keep(this.scalar(term));
    return indices.map((index): Subscript => {
      if (index.kind === "range")
        return { kind: "range", from: index.from && kept(index.from), to: index.to && kept(index.to) };
      if (index.kind === "single") return { kind: "single", value: kept(index.value) };
      return { kind: "multiple", value: compute(this.value(index.value) as Container) };
    });
  }

  #index({ of, indices, type }: Of<"index">): Value {
    const whole = this.value(of);
    const subscripts = this.#subscripts(indices);
    const repeats = subscripts.some(({ kind }) => kind === "multiple");
    const picked = mapLeaves([whole], (leaf) => {
      const x = repeats ? computed(leaf as Container) : (leaf as Container);
      const { dims, source } = selection(rootOf(of) ?? "an expression", x.dims, subscripts);
      return dims.length === 0 ? x.at(...source()) : x.view(x.base, dims, source);
    });
    return withType(picked, type);
  }

  #places(term: Term): Places {
    if (term.kind === "item") return (this.#places(term.of) as Places[])[term.item];
    if (term.kind !== "index") return placesOf(this.value(term));
    const whole = this.#places(term.of);
    // The assignment may change the very array that indexes it.
    const subscripts = this.#subscripts(term.indices, (x) => snapshot(x) as Container);
    const narrow = (places: Places): Places => {
      if (Array.isArray(places)) return places.map(narrow);
      const { dims, source } = selection(rootOf(term) as string, places.dims, subscripts);
      return { dims, set: (index, x) => places.set(source(...index), x) };
    };
    return narrow(whole);
  }

  #assign({ to, value: term }: Of<"assign">): void {
    const name = rootOf(to) as string;
    const checkFits = (dims: readonly Scalar[], x: Numeric): void => {
      for (const [axis, size] of dims.entries())
        checkSizes(size, dimsOf(x)[axis], `the sizes of ${name} and of what is assigned to it`);
    };
    let value = this.value(term);
    const declared = this.#awaited.get(name);
    if (declared) {
      this.#awaited.delete(name);
      // Stan lets a container with no elements take any size.
      for (const [k, leaf] of leavesOf(value).entries())
        if (!declared[k]?.includes(0)) checkFits(declared[k] ?? [], leaf);
      this.bind(name, mapLeaves([value], snapshot));
      return;
    }
    if (readsOtherElements(term, to) && (isContainer(value) || value instanceof Tuple))
      value = mapLeaves([value], snapshot);
    const leaves = leavesOf(value);
    for (const [k, place] of ([this.#places(to)] as unknown[]).flat(Infinity).entries()) {
      const { dims } = place as Place;
      checkFits(dims, leaves[k]);
      forEachIndex(dims, (...index) => (place as Place).set(index, elementAt(leaves[k], index)));
    }
  }

  /** `leaf` makes each scalar or container of a declaration. */
  shaped(
    name: string,
    sized: SizedType,
    leaf: (type: SizedType, dims: readonly Scalar[]) => Numeric,
    outer: readonly Scalar[] = [],
  ): Value {
    const dims = [...outer, ...this.sizes(name, sized)];
    return sized.items
      ? new Tuple(sized.items.map((item) => this.shaped(name, item, leaf, dims)))
      : leaf(sized, dims);
  }

  #declare({ name, sized }: Of<"declare">, steps: Block): void {
    if (!sized || isAssignedOnce(name, steps)) {
      const sizes: (readonly Scalar[])[] = [];
      if (sized) this.shaped(name, sized, (_, dims) => sizes.push(dims));
      this.#awaited.set(name, sizes);
      return;
    }
    const make = (type: SizedType, dims: readonly Scalar[]): Numeric => {
      const unset = type.base === "int" ? UNSET_INT : Number.NaN;
      const made = dims.length === 0 ? variable(unset) : allocate(baseOf(type), dims, unset);
      changing.add(made instanceof Stored ? made.array : made);
      return made;
    };
    this.#awaited.delete(name);
    this.bind(name, this.shaped(name, sized, make));
  }

  #for({ name, from, to, body }: Of<"for">): void {
    const pass = (i: Scalar, label: number): void => {
      this.bind(name, i);
      this.#loopBody(body, label);
    };
    const start = this.scalar(from);
    if ([...usesOf(to).names].some((used) => usesOf(body).assigned.has(used))) {
      // Stan computes the upper bound again before each pass.
      const i = variable(sub(start, 1));
      loopWhile(
        () => le(add(i, 1), this.scalar(to)),
        (label) => {
          increase(i, 1);
          pass(i, label);
        },
      );
    } else loopFrom(keep(start), add(this.scalar(to), 1), pass);
  }

  #loopBody(body: Block, label: number): void {
    this.#loops.push(label);
    this.block(body);
    this.#loops.pop();
  }

  #check({ label, value, constraint }: Of<"check">): void {
    const name = label
      .split(/(sym\d+__)/)
      .map((part, k): Part => (k % 2 ? (this.get(part) as Scalar) : part));
    checkConstraint(
      name,
      constraint.name,
      this.value(value) as Numeric,
      this.#values(constraint.args) as Numeric[],
    );
  }

  /** Returns whether the steps surely jump away, so that nothing after them can run. */
  block(steps: Block): boolean {
    return steps.some((step) => this.#step(step, steps));
  }

  #step(step: Step, steps: Block): boolean | undefined {
    switch (step.kind) {
      case "declare":
        return void this.#declare(step, steps);
      case "assign":
        return void this.#assign(step);
      case "evaluate":
        return void this.value(step.value);
      case "addTarget":
      case "addJacobian": {
        const sum = step.kind === "addTarget" ? this.shared.target : this.shared.jacobian;
        const term = total(this.value(step.value) as Numeric);
        return sum && void increase(sum, term);
      }
      case "check":
        return void this.#check(step);
      case "print":
      case "reject":
      case "error":
        if (step.kind !== "print" || this.shared.prints)
          report(
            step.kind,
            ...step.args.flatMap((arg) => (arg.kind === "text" ? arg.text : partsOf(this.value(arg)))),
          );
        return false;
      case "if": {
        const test = this.scalar(step.test);
        if (typeof test === "number") return this.block(test !== 0 ? step.ifTrue : step.ifFalse);
        return void when(
          test,
          () => this.block(step.ifTrue),
          () => this.block(step.ifFalse),
        );
      }
      case "for":
        return void this.#for(step);
      case "while":
        return void loopWhile(
          () => this.scalar(step.test),
          (label) => this.#loopBody(step.body, label),
        );
      case "block":
        return this.block(step.body);
      case "break":
      case "continue":
        emit({ kind: step.kind, label: this.#loops.at(-1) as number });
        return true;
      case "return":
        this.caller?.return(step.value ? this.value(step.value) : 0);
        return true;
    }
  }
}

const ELEMENTWISE = ["add", "subtract", "elt_multiply", "elt_divide"];

/** Whether storing each element of `value` in `to` as it is computed could change a later one. `x += y` is safe. */
function readsOtherElements(value: Term, to: Term): boolean {
  if (!usesOf(value).names.has(rootOf(to) as string)) return false;
  if (to.kind !== "variable") return true;
  if (value.kind === "builtIn" && ELEMENTWISE.includes(value.name))
    return value.args.some((arg) => readsOtherElements(arg, to));
  return value.kind !== "variable";
}
