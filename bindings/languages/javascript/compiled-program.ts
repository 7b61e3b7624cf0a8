// A translated function, and the forms in which methods run it. A form becomes WebAssembly when a method first asks for
// it, since only then are the lengths of the arguments known. This holds no parser, so that a worker can load it alone.
import { CompiledDensity } from "../../compiler/compiled-density.js";
import { neg } from "../../compiler/graph/algebra.js";
import { Graph } from "../../compiler/graph/graph.js";
import type { Node } from "../../compiler/graph/node.js";
import type { Table } from "../../compiler/program/lanes/lane-program.js";
import { programNode } from "../../compiler/program/program-node.js";
import { appendWarning } from "../../core/append-warning.js";
import { isArrayLike } from "../../core/checks.js";
import { FermiacError, type Warning } from "../../core/errors.js";
import type { Point, Shape } from "../../core/point.js";
import {
  type Call,
  COMPILED,
  type Compiled,
  type Field,
  type Rows,
  type RunSamples,
  type SampleCall,
} from "../../distributions/density/compiled.js";
import type { TableDensity } from "../../distributions/density/table-density.js";
import { requireWasm } from "../../engine/modules.js";
import { Rng } from "../../random/rng.js";
import { argumentsAt, type Placed, place, type Use } from "./arguments.js";
import { contentOf, type Generalised, generalised } from "./content.js";
import { callsHost } from "./host-calls.js";
import { type Translation, withArguments } from "./layout.js";
import { checkAgainst, type Evaluate, someResult } from "./oracle.js";
import { Refusal, refuse } from "./refusal.js";
import { type Mode, RowProgram } from "./rows.js";
import { inputsOf, numbersOf, objectOf, widthOf, withInputs, withOutputs } from "./samples.js";

export type Callback = (...args: unknown[]) => unknown;

/** What is sent to a worker. Both sides have one release, so it needs no version. */
interface Saved {
  readonly name: string;
  readonly length: number;
  /** Its distributions travel apart. */
  readonly translation: Translation;
  readonly outputs: Outputs;
}

/** What a function returns: the fields of an object, the length of an array, or 0 for a bare number. */
type Outputs = number | readonly Field[];

/** The part of a call that says what it must return. */
const returning = (outputs: Outputs): Pick<Use, "fields"> & { outputs: number } =>
  typeof outputs === "number" ? { outputs } : { outputs: widthOf(outputs), fields: outputs };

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

/** Evaluates one point as `runSamples` does, for the comparison with the function. */
function inLanes(code: RowProgram, shared: readonly number[]): Evaluate {
  return (point, trial) => {
    const [inputs, out] = [point, new Float64Array(code.width)].map((values) => ({
      values,
      row: 0,
      column: 1,
    }));
    code.runSamples({ count: 1, inputs, shared, states: new Rng(trial).state, out });
    return out.values;
  };
}

export class CompiledProgram implements Compiled {
  warning: Warning | undefined;
  readonly #forms: Forms = new Map();
  readonly #translation: Translation | undefined;
  readonly #usable: boolean;
  #generalised: (Generalised & { forms: Forms }) | undefined;
  /** It is known once a form has passed its check. */
  #outputs: Outputs | undefined;

  /** A worker has no `fn`. It relies on the checks that the caller made, and is told the `outputs`. */
  constructor(
    readonly name: string,
    readonly length: number,
    readonly fn: Callback | undefined,
    readonly strict: boolean,
    translate: () => Translation,
    outputs?: Outputs,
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
    const translation = { ...(this.#translation as Translation), distributions: [] };
    return { name, length, translation, outputs: this.#outputs as Outputs };
  }

  get distributions(): readonly unknown[] {
    return this.#translation?.distributions ?? [];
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
      if (callsHost(translation.program))
        refuse(
          "It calls a quantile or a density that has no compiled gradient. If that is fixed, compute it outside.",
        );
      const stepwise = this.#rowProgram(translation, call, place(translation, call), 0, "scalar");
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
    if (call.varying && !this.#generalised && this.distributions.length === 0) {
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
      const made = this.#rowProgram(translation, call, placed, outputs, dimension > 0 ? "fastest" : "scalar");
      // A graph's vector code draws in another order, so it cannot be compared with a function that draws.
      const compiled = (point: Float64Array): Float64Array => {
        const out = new Float64Array(made.width);
        made.run(point, shared, out);
        return out;
      };
      this.#check(call, made, shared, examples, translation.draws ? inLanes(made, shared) : compiled);
      return made;
    });
    if (!code) return undefined;
    const outputs = code.program.functions[0].returns === "array" ? code.width : 0;
    this.#outputs = outputs;
    return {
      outputs,
      acrossPoints: code.acrossPoints,
      run: (points, out, rng) => code.run(points, shared, out, rng),
    };
  }

  samples(given: SampleCall): RunSamples | undefined {
    if (!this.#usable) return undefined;
    const translation = this.#translation as Translation;
    const outputs = translation.fields ? given.outputs : given.outputs[0].length;
    const inputs = (point: Float64Array): object => inputsOf(given, point);
    const shape = { dimension: widthOf(given.inputs), scalar: false };
    const call = { args: [], shape, rngAt: 1, inputs, constants: given.constants, ...returning(outputs) };
    const placed = this.#unlessRefused(() => place(translation, call));
    if (!placed) return undefined;
    const { shared } = placed;
    const code = this.#form(this.#forms, `samples ${placed.key}`, () => {
      const made = this.#rowProgram(translation, call, placed, call.outputs, "lanes");
      this.#check(call, made, shared, given.examples, inLanes(made, shared));
      return made;
    });
    if (!code) return undefined;
    this.#outputs = outputs;
    return (columns, count, states, out) => {
      const table = (values: Float64Array): Table => ({ values, row: 1, column: count });
      code.runSamples(
        { count, inputs: table(columns), shared, states: code.draws ? states : undefined, out: table(out) },
        (error, point) => withInputs(error, inputs(point)),
      );
    };
  }

  annotate(result: { readonly warnings?: readonly Warning[] }): void {
    const { warning } = this;
    if (!warning || result.warnings?.some(({ message }) => message === warning.message)) return;
    appendWarning(result, warning);
  }

  #callOnce(args: unknown[]): unknown {
    const translation = this.#translation as Translation;
    const { outputs, fields } = returning(this.#outputs as Outputs);
    const rngAt = args.findIndex((arg) => arg instanceof Rng);
    // Every argument is shared, and the point is an empty one that no parameter takes.
    const pointAt = Math.max(args.length, translation.parameters.length);
    const call: Use = {
      args,
      fields,
      shape: { dimension: 0, scalar: false },
      pointAt,
      rngAt: rngAt < 0 ? undefined : rngAt,
    };
    const placed = this.#unlessRefused(() => place(translation, call));
    const code =
      placed &&
      this.#form(this.#forms, `once ${placed.key}`, () =>
        this.#rowProgram(translation, call, placed, outputs, "scalar"),
      );
    if (!code) return this.fn?.(...args);
    const out = new Float64Array(code.width);
    code.stepwise(new Float64Array(0), placed.shared, out, args[rngAt] as Rng);
    if (!fields) return outputs === 0 ? out[0] : out;
    const result = objectOf(fields, out);
    for (const { name, isBoolean } of translation.fields ?? [])
      if (isBoolean) result[name] = result[name] !== 0;
    return result;
  }

  #countOutputs(call: Call, examples: readonly Float64Array[]): number {
    const evaluate = (point: Float64Array): unknown => this.fn?.(...argumentsAt(call, point, new Rng(1)));
    const result = someResult(evaluate, call.shape.dimension, examples);
    return isArrayLike(result) ? result.length : 0;
  }

  #rowProgram(translation: Translation, call: Use, placed: Placed, outputs: number, mode: Mode): RowProgram {
    const { program, badResult, draws } = translation;
    const returnsArray = program.functions[0].returns === "array";
    if (!call.fields && (badResult || returnsArray !== outputs > 0))
      refuse(
        `It returns ${badResult ?? (returnsArray ? "an array" : "a number")}, and not ${outputs > 0 ? "an array of numbers" : "a number"}.`,
      );
    if (draws && call.rngAt === undefined) refuse("It draws random numbers, but is not given an rng here.");
    const whole = withArguments(translation, placed.layouts);
    return new RowProgram(
      call.fields ? withOutputs(whole, translation, call.fields) : whole,
      translation,
      call.shape.dimension,
      placed.shared.length,
      Math.max(1, outputs),
      mode,
    );
  }

  #check(
    call: Use,
    code: RowProgram,
    shared: readonly number[],
    examples: readonly Float64Array[],
    compiled?: Evaluate,
  ): void {
    const { fn } = this;
    if (!fn) return;
    const original: Evaluate = (point, trial) => {
      const numbers = numbersOf(fn(...argumentsAt(call, point, new Rng(trial))), call.fields);
      // A method would refuse such a result too, so it is no reason to run as a callback.
      if (call.inputs && numbers.length !== code.width) throw new Error("Its outputs changed their shape.");
      return numbers;
    };
    const stepwise: Evaluate = (point, trial) => {
      const out = new Float64Array(code.width);
      code.stepwise(point, shared, out, new Rng(trial));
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
export function fromSaved(saved: unknown, distributions: Translation["distributions"]): Callback {
  const { name, length, translation, outputs } = saved as Saved;
  const compiled = new CompiledProgram(
    name,
    length,
    undefined,
    true,
    () => ({ ...translation, distributions }),
    outputs,
  );
  return asFunction(compiled, compiled.standIn as Callback);
}
