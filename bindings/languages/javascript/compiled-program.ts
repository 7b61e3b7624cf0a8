// A translated function, and the forms in which methods run it. A form becomes WebAssembly when a method first asks for
// it, since only then are the lengths of the arguments known. This holds no parser, so that a worker can load it alone.
import { CompiledDensity } from "../../compiler/compiled-density.js";
import { neg } from "../../compiler/graph/algebra.js";
import { Graph } from "../../compiler/graph/graph.js";
import type { Node } from "../../compiler/graph/node.js";
import { programNode } from "../../compiler/program/program-node.js";
import { appendWarning } from "../../core/append-warning.js";
import { isArrayLike } from "../../core/checks.js";
import { FermiacError, type Warning } from "../../core/errors.js";
import type { Point, Shape } from "../../core/point.js";
import { type Call, COMPILED, type Compiled, type Rows } from "../../distributions/density/compiled.js";
import type { TableDensity } from "../../distributions/density/table-density.js";
import { requireWasm } from "../../engine/modules.js";
import { Rng } from "../../random/rng.js";
import { contentOf, type Generalised, generalised } from "./content.js";
import { type Layout, layoutOf, type Translation, withArguments } from "./layout.js";
import { checkAgainst, type Evaluate, someResult } from "./oracle.js";
import { Refusal, refuse } from "./refusal.js";
import { RowProgram } from "./rows.js";

export type Callback = (...args: unknown[]) => unknown;

/** What is sent to a worker. Both sides have one release, so it needs no version. */
interface Saved {
  readonly name: string;
  readonly length: number;
  readonly translation: Translation;
  /** The length of the array that it returns, or 0 for a bare number. */
  readonly outputs: number;
}

class ProgramDensity extends CompiledDensity {
  readonly #shape: Shape;

  constructor(
    shape: Shape,
    input: Node,
    node: Node,
    readonly scalarBecause: string | undefined,
  ) {
    super(input, [node]);
    this.#shape = shape;
  }

  get logOffset(): number {
    return 0;
  }

  override get shape(): Shape {
    return this.#shape;
  }

  override logDensity(x: number | ArrayLike<number>): number {
    return super.logDensity(typeof x === "number" ? [x] : x);
  }
}

/** Each form by its key, or why there is none. */
type Forms = Map<string, ProgramDensity | RowProgram | Refusal | FermiacError>;

/** The forms of recent functions whose numbers vary, by the key of what they have in common. */
const sharedForms = /* @__PURE__ */ new Map<string, Forms>();
const SHARED_KEPT = 16;

function formsFor(key: string): Forms {
  const forms = sharedForms.get(key) ?? new Map();
  sharedForms.delete(key);
  sharedForms.set(key, forms);
  if (sharedForms.size > SHARED_KEPT) sharedForms.delete(sharedForms.keys().next().value as string);
  return forms;
}

/** A call's arguments, for one point and generator. */
function argumentsAt(
  { args, shape, pointAt = 0, rngAt, named }: Call,
  values: Float64Array,
  rng?: Rng,
): unknown[] {
  const all = [...args];
  const point = named?.() ?? new Float64Array(shape.dimension);
  for (let axis = 0; axis < values.length; axis++) point[axis] = values[axis];
  all[pointAt] = shape.scalar ? values[0] : point;
  if (rngAt !== undefined) all[rngAt] = rng;
  return all;
}

interface Placed {
  readonly layouts: Layout[];
  /** The numbers that follow the point in the input. */
  readonly shared: number[];
  /** It is equal for calls that can use the same code, and need no further check. */
  readonly key: string;
}

/** `constants` are the values of the translation's last parameters. */
function place({ parameters }: Translation, call: Call, constants: readonly unknown[] = []): Placed {
  const { shape, pointAt = 0, rngAt } = call;
  const own = parameters.length - constants.length;
  // In this point, each value is its own place.
  const args = argumentsAt(
    call,
    new Float64Array(shape.dimension).map((_, axis) => axis),
  );
  const shared: number[] = [];
  // `x === true` is not `x === 1`, so each boolean is checked against the function.
  let booleans = "";
  const share = (x: number | boolean): number => {
    if (typeof x === "boolean") booleans += `${shared.length}${x}`;
    return shape.dimension + shared.push(+x) - 1;
  };
  const layouts = parameters.map(({ kind }, i) => {
    if (i >= own) return layoutOf(kind, constants[i - own], share);
    return i === rngAt ? null : layoutOf(kind, args[i], i === pointAt ? Number : share);
  });
  const unread = args.map((arg) => (arg === null ? arg : typeof arg));
  return { layouts, shared, key: JSON.stringify([shape, layouts, unread, booleans, call.outputs]) };
}

export class CompiledProgram implements Compiled {
  warning: Warning | undefined;
  readonly #forms: Forms = new Map();
  readonly #translation: Translation | undefined;
  readonly #usable: boolean;
  #generalised: (Generalised & { forms: Forms }) | undefined;
  /** The length of the array that it returns, or 0 for a bare number. It is known once a form has passed its check. */
  #outputs: number | undefined;

  /** A worker has no `fn`. It relies on the checks that the caller made, and is told the `outputs`. */
  constructor(
    readonly name: string,
    readonly length: number,
    readonly fn: Callback | undefined,
    readonly strict: boolean,
    translate: () => Translation,
    outputs?: number,
  ) {
    // Even without WebAssembly, a checkpoint needs the translation.
    this.#translation = this.#unlessRefused(translate);
    this.#unlessRefused(() => requireWasm("Compiling a function"));
    this.#usable = !this.warning;
    this.#outputs = outputs;
  }

  get content(): unknown {
    return this.#translation && contentOf(this.#translation);
  }

  get saved(): Saved {
    const { name, length } = this;
    return { name, length, translation: this.#translation as Translation, outputs: this.#outputs as number };
  }

  get standIn(): Callback | undefined {
    return this.warning || this.#outputs === undefined ? undefined : (...args) => this.#callOnce(args);
  }

  density(
    shape: Shape,
    examples: readonly Float64Array[] = [],
    negated = false,
  ): TableDensity<Point> | undefined {
    if (!this.#usable) return undefined;
    const translation = this.#translation as Translation;
    const call: Call = { args: [], shape, outputs: 0 };
    // A graph cannot have an empty input, and the one value is not worth compiling. A worker still needs it checked.
    if (shape.dimension === 0) return void this.rows(call);
    return this.#form(this.#forms, `density ${shape.dimension} ${shape.scalar} ${negated}`, () => {
      if (translation.draws || translation.parameters.slice(1).some(({ kind }) => kind))
        refuse("It uses a second argument. A target takes only the point, and compile makes its gradient.");
      const stepwise = this.#rowProgram(translation, call, place(translation, call), 0, false);
      const input = new Graph().input(shape.dimension);
      const { node, scalarBecause } = programNode(stepwise.program, input, 1);
      const density = new ProgramDensity(shape, input, negated ? neg(node) : node, scalarBecause);
      this.#check(call, stepwise, [], examples, (point) => [(negated ? -1 : 1) * density.logDensity(point)]);
      this.#outputs = 0;
      return density;
    });
  }

  rows(call: Call): Rows | undefined {
    if (!this.#usable) return undefined;
    if (call.varying && !this.#generalised) {
      const general = generalised(this.#translation as Translation);
      this.#generalised = { ...general, forms: formsFor(general.key) };
    }
    const general = call.varying ? this.#generalised : undefined;
    const translation = general?.translation ?? (this.#translation as Translation);
    const placed = this.#unlessRefused(() => place(translation, call, general?.values));
    if (!placed) return undefined;
    const { shared } = placed;
    const code = this.#form(general?.forms ?? this.#forms, placed.key, () => {
      const { dimension } = call.shape;
      const examples = call.examples ? [call.examples.slice(0, dimension)] : [];
      const outputs =
        call.outputs ?? (this.fn ? this.#countOutputs(call, examples) : (this.#outputs as number));
      const made = this.#rowProgram(translation, call, placed, outputs, dimension > 0);
      // Vector code draws in another order, so only scalar code can be compared with a function that draws.
      const compiled = (point: Float64Array): Float64Array => {
        const out = new Float64Array(made.width);
        made.run(point, shared, out);
        return out;
      };
      this.#check(call, made, shared, examples, translation.draws ? undefined : compiled);
      return made;
    });
    if (!code) return undefined;
    this.#outputs = code.program.functions[0].returns === "array" ? code.width : 0;
    return {
      outputs: this.#outputs,
      acrossPoints: code.acrossPoints,
      run: (points, out, rng) => code.run(points, shared, out, rng),
    };
  }

  annotate(result: { readonly warnings?: readonly Warning[] }): void {
    const { warning } = this;
    if (!warning || result.warnings?.some(({ message }) => message === warning.message)) return;
    appendWarning(result, warning);
  }

  #callOnce(args: unknown[]): unknown {
    const translation = this.#translation as Translation;
    const outputs = this.#outputs as number;
    const rngAt = args.findIndex((arg) => arg instanceof Rng);
    // Every argument is shared, and the point is an empty one that no parameter takes.
    const pointAt = Math.max(args.length, translation.parameters.length);
    const call: Call = {
      args,
      shape: { dimension: 0, scalar: false },
      pointAt,
      rngAt: rngAt < 0 ? undefined : rngAt,
    };
    const placed = this.#unlessRefused(() => place(translation, call));
    const code =
      placed &&
      this.#form(this.#forms, `once ${placed.key}`, () =>
        this.#rowProgram(translation, call, placed, outputs, false),
      );
    if (!code) return this.fn?.(...args);
    const out = new Float64Array(code.width);
    code.stepwise(new Float64Array(0), placed.shared, out, args[rngAt] as Rng);
    return outputs === 0 ? out[0] : out;
  }

  #countOutputs(call: Call, examples: readonly Float64Array[]): number {
    const evaluate = (point: Float64Array): unknown => this.fn?.(...argumentsAt(call, point, new Rng(1)));
    const result = someResult(evaluate, call.shape.dimension, examples);
    return isArrayLike(result) ? result.length : 0;
  }

  #rowProgram(
    translation: Translation,
    call: Call,
    placed: Placed,
    outputs: number,
    vectorize: boolean,
  ): RowProgram {
    const { program, badResult, draws } = translation;
    const returnsArray = program.functions[0].returns === "array";
    if (badResult || returnsArray !== outputs > 0)
      refuse(
        `It returns ${badResult ?? (returnsArray ? "an array" : "a number")}, and not ${outputs > 0 ? "an array of numbers" : "a number"}.`,
      );
    if (draws && call.rngAt === undefined) refuse("It draws random numbers, but is not given an rng here.");
    const whole = withArguments(translation, placed.layouts);
    return new RowProgram(
      whole,
      draws,
      call.shape.dimension,
      placed.shared.length,
      Math.max(1, outputs),
      vectorize,
    );
  }

  #check(
    call: Call,
    code: RowProgram,
    shared: readonly number[],
    examples: readonly Float64Array[],
    compiled?: Evaluate,
  ): void {
    const { fn } = this;
    if (!fn) return;
    const rngFor = (point: Float64Array): Rng => new Rng(`${point[0]}`);
    const original: Evaluate = (point) => {
      const result = fn(...argumentsAt(call, point, rngFor(point)));
      return isArrayLike(result) ? Array.from(result, Number) : [Number(result)];
    };
    const stepwise: Evaluate = (point) => {
      const out = new Float64Array(code.width);
      code.stepwise(point, shared, out, rngFor(point));
      return out;
    };
    checkAgainst(original, compiled ?? stepwise, stepwise, call.shape.dimension, examples);
  }

  /** A form is made once. If that fails, every use of it is refused for the same reason. */
  #form<Form extends ProgramDensity | RowProgram>(
    forms: Forms,
    key: string,
    make: () => Form,
  ): Form | undefined {
    return this.#unlessRefused(() => {
      try {
        if (!forms.has(key)) forms.set(key, make());
      } catch (error) {
        if (!(error instanceof Refusal || error instanceof FermiacError)) throw error;
        forms.set(key, error);
      }
      const form = forms.get(key);
      if (form instanceof Refusal || form instanceof FermiacError) throw form;
      return form as Form;
    });
  }

  /** Does `work`. If that cannot be done, it records why, or throws if `strict`. */
  #unlessRefused<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof FermiacError)) throw error;
      const why =
        error instanceof Refusal
          ? `${error.place ? `At ${error.place}: ` : ""}${error.reason}`
          : error.message;
      const name = this.name || "The function";
      if (this.strict) throw new FermiacError("not-compiled", `compile: ${name} cannot be compiled. ${why}`);
      this.warning = { code: "not-compiled", message: `${name} ran as a callback, which is slower. ${why}` };
      return undefined;
    }
  }
}

/** A function that does as `fn` does, and that methods recognise. */
export function asFunction(compiled: CompiledProgram, fn: Callback): Callback {
  return Object.defineProperties((...args: unknown[]) => fn(...args), {
    name: { value: compiled.name },
    length: { value: compiled.length },
    [COMPILED]: { value: compiled },
  });
}

/** A worker's copy of a compiled function. With no source to fall back on, it is strict. */
export function fromSaved(saved: unknown): Callback {
  const { name, length, translation, outputs } = saved as Saved;
  const compiled = new CompiledProgram(name, length, undefined, true, () => translation, outputs);
  return asFunction(compiled, compiled.standIn as Callback);
}
