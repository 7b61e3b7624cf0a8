// A translated function, and the forms in which methods run it. A form becomes WebAssembly when a method first asks for
// it, since only then are the lengths of the arguments known. This holds no parser, so that a worker can load it alone.
import { neg } from "../../compiler/graph/algebra.js";
import { Graph } from "../../compiler/graph/graph.js";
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
import { argumentsAt, place, placeAgain, type Use } from "./arguments.js";
import { checkRows, inLanes, rowProgram } from "./checked-rows.js";
import { contentOf, generalised } from "./content.js";
import { callsHost } from "./host-calls.js";
import type { Translation } from "./layout.js";
import { someResult } from "./oracle.js";
import { ProgramDensity } from "./program-density.js";
import { Refusal, refuse } from "./refusal.js";
import type { RowProgram } from "./rows.js";
import { inputsOf, objectOf, widthOf, withInputs } from "./samples.js";
import { isShared, sharedVariant, Variant } from "./variants.js";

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

/** Where a function's translation comes from. */
export interface Origin {
  translate(): Translation;
  /** If it has an outline: that, and a translation which takes the outline's numbers as its last arguments. */
  readonly general?: { readonly key: string; readonly numbers: readonly unknown[]; translate(): Translation };
}

export class CompiledProgram implements Compiled {
  warning: Warning | undefined;
  readonly #origin: Origin;
  readonly #isTranslatable: boolean;
  readonly #usable: boolean;
  #ownVariant: Variant | undefined;
  #sharedVariant: [Variant, numbers: readonly unknown[]] | undefined;
  /** It is known once a form has passed its check. */
  #outputs: Outputs | undefined;

  /** A worker has no `fn`. It relies on the checks that the caller made, and is told the `outputs`. */
  constructor(
    readonly name: string,
    readonly length: number,
    readonly fn: Callback | undefined,
    readonly strict: boolean,
    origin: Origin,
    outputs?: Outputs,
  ) {
    this.#origin = origin;
    // Even without WebAssembly, a checkpoint needs the translation. It can wait if one like it has been made.
    this.#isTranslatable = isShared(origin.general?.key ?? "") || !!this.#unlessRefused(() => this.#own);
    this.#unlessRefused(() => requireWasm("Compiling a function"));
    this.#usable = !this.warning;
    this.#outputs = outputs;
  }

  get #own(): Variant {
    this.#ownVariant ??= new Variant(this.#origin.translate());
    return this.#ownVariant;
  }

  /** The variant that it shares with functions that differ only in their numbers, and its own numbers. */
  get #shared(): [Variant, readonly unknown[]] {
    const { general } = this.#origin;
    try {
      this.#sharedVariant ??= general && [sharedVariant(general.key, general.translate), general.numbers];
    } catch (error) {
      // It needs some of those numbers while it is translated.
      if (!(error instanceof Refusal)) throw error;
    }
    if (this.#sharedVariant) return this.#sharedVariant;
    if (this.distributions.length > 0) return [this.#own, []];
    const { key, translation, values } = generalised(this.#own.translation);
    this.#sharedVariant = [sharedVariant(key, () => translation), values];
    return this.#sharedVariant;
  }

  get content(): unknown {
    return this.#isTranslatable ? contentOf(this.#own.translation) : undefined;
  }

  get saved(): Saved {
    const { name, length } = this;
    const translation = { ...this.#own.translation, distributions: [] };
    return { name, length, translation, outputs: this.#outputs as Outputs };
  }

  get distributions(): readonly unknown[] {
    return this.#isTranslatable ? this.#own.translation.distributions : [];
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
    const { translation, forms } = this.#own;
    const call: Call = { args: [], shape, outputs: 0 };
    // A graph cannot have an empty input, and the one value is not worth compiling. A worker still needs it checked.
    if (shape.dimension === 0) return void this.rows(call);
    return this.#form(forms, `density ${shape.dimension} ${shape.scalar} ${negated}`, () => {
      if (translation.draws || translation.parameters.slice(1).some(({ kind }) => kind))
        refuse("It uses a second argument. A target takes only the point, and compile makes its gradient.");
      if (callsHost(translation.program))
        refuse(
          "It calls a quantile or a density that has no compiled gradient. If that is fixed, compute it outside.",
        );
      const stepwise = rowProgram(translation, call, place(translation, call), 0, "scalar");
      const input = new Graph().input(shape.dimension);
      const { node, scalarBecause } = programNode(stepwise.program, input, 1);
      const density = new ProgramDensity(shape, input, negated ? neg(node) : node, scalarBecause);
      checkRows(this.fn, call, stepwise, [], examples, (point) => [
        (negated ? -1 : 1) * density.logDensity(point),
      ]);
      this.#outputs = 0;
      return density;
    });
  }

  rows(call: Call): Rows | undefined {
    if (!this.#usable) return undefined;
    const found = this.#unlessRefused(() => {
      const [variant, numbers] = call.varying ? this.#shared : [this.#own, []];
      variant.latest =
        placeAgain(variant.translation, call, numbers, variant.latest) ??
        place(variant.translation, call, numbers);
      return [variant, variant.latest] as const;
    });
    if (!found) return undefined;
    const [{ translation, forms }, placed] = found;
    const { shared } = placed;
    const code = this.#form(forms, placed.key, () => {
      const { dimension } = call.shape;
      const examples = call.examples ? [call.examples.slice(0, dimension)] : [];
      const outputs =
        call.outputs ?? (this.fn ? this.#countOutputs(call, examples) : (this.#outputs as number));
      const made = rowProgram(translation, call, placed, outputs, dimension > 0 ? "fastest" : "scalar");
      // A graph's vector code draws in another order, so it cannot be compared with a function that draws.
      const compiled = (point: Float64Array): Float64Array => {
        const out = new Float64Array(made.width);
        made.run(point, shared, out);
        return out;
      };
      checkRows(this.fn, call, made, shared, examples, translation.draws ? inLanes(made, shared) : compiled);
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
    const { translation, forms } = this.#own;
    const outputs = translation.fields ? given.outputs : given.outputs[0].length;
    const inputs = (point: Float64Array): object => inputsOf(given, point);
    const shape = { dimension: widthOf(given.inputs), scalar: false };
    const call = { args: [], shape, rngAt: 1, inputs, constants: given.constants, ...returning(outputs) };
    const placed = this.#unlessRefused(() => place(translation, call));
    if (!placed) return undefined;
    const { shared } = placed;
    const code = this.#form(forms, `samples ${placed.key}`, () => {
      const made = rowProgram(translation, call, placed, call.outputs, "lanes");
      checkRows(this.fn, call, made, shared, given.examples, inLanes(made, shared));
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
    const { translation, forms } = this.#own;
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
      this.#form(forms, `once ${placed.key}`, () => rowProgram(translation, call, placed, outputs, "scalar"));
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

  /** A form is made once. If that fails, every use of it is refused for the same reason. */
  #form<Form extends ProgramDensity | RowProgram>(
    forms: Variant["forms"],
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
    { translate: () => ({ ...translation, distributions }) },
    outputs,
  );
  return asFunction(compiled, compiled.standIn as Callback);
}
