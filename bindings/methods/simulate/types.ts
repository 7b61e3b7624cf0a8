// The types that carry the names of a simulation's inputs and outputs, so that a misspelt one does not compile.
import type { Sampler } from "../../distributions/proposal.js";

/** An input: a distribution, a constant, or an array of distributions and numbers. */
export type SimulationInput =
  Sampler<number | ArrayLike<number>> | number | boolean | ArrayLike<Sampler<number> | number>;

/** Inputs by name. */
export type SimulationInputs = Readonly<Record<string, SimulationInput>>;

/** One output. A boolean counts as 0 or 1, and an array is a path. */
export type SimulationOutput = number | boolean | ArrayLike<number | boolean>;

/** What `f` may return: one output, which is then named `value`, or several by name. */
export type SimulationResult<Result> =
  SimulationOutput | { readonly [Key in keyof Result]: SimulationOutput };

/** What `f` gets: a value for each input. */
export type InputValues<Inputs> = {
  readonly [Key in keyof Inputs]: Inputs[Key] extends number | Sampler<number>
    ? number
    : Inputs[Key] extends boolean
      ? boolean
      : Inputs[Key] extends ArrayLike<number>
        ? Inputs[Key]
        : readonly number[];
};

/** The inputs that a result holds: all but booleans and arrays of plain numbers. */
export type InputColumns<Inputs> = {
  readonly [Key in keyof Inputs as Inputs[Key] extends boolean | ArrayLike<number>
    ? never
    : Key]: Inputs[Key] extends number | Sampler<number> ? number : Float64Array;
};

/** The outputs that a result holds. */
export type OutputColumns<Result> = [Result] extends [SimulationOutput]
  ? { readonly value: [Result] extends [number | boolean] ? number : Float64Array }
  : { readonly [Key in keyof Result]: Result[Key] extends number | boolean ? number : Float64Array };

/** The name of a number among these, or of an element of an array, such as `path[12]`. */
export type ColumnName<Columns> = string extends keyof Columns
  ? string
  : {
      [Key in keyof Columns & string]: Columns[Key] extends number ? Key : `${Key}[${number}]`;
    }[keyof Columns & string];

/** The name of an array among these. */
export type ArrayName<Columns> = string extends keyof Columns
  ? string
  : { [Key in keyof Columns & string]: Columns[Key] extends number ? never : Key }[keyof Columns & string];

/** Columns whose names are not known until the program runs. */
// biome-ignore lint/suspicious/noExplicitAny: a name holds a number or an array, which only the run knows.
export type AnyColumns = { readonly [name: string]: any };
