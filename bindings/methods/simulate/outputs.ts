// Calls `f` on a block of samples, and lays what it returns out as columns. Every sample must give the outputs that the
// first gave, and an error says which inputs did not.
import { isArrayLike } from "../../core/checks.js";
import { FermiacError, show } from "../../core/errors.js";
import { refusingOtherNames } from "../../core/strict-names.js";
import { compiledOf, type Field, type RunSamples } from "../../distributions/density/compiled.js";
import { isRecord } from "../../run/codec.js";
import { checkName, columnNames, type Inputs } from "./inputs/inputs.js";
import type { Block } from "./inputs/sampler.js";
import { SampleRng } from "./sample-rng.js";

type Callback = (inputs: Record<string, unknown>, rng: SampleRng) => unknown;

/** @internal `f`, and what it returns. */
export interface Outputs {
  readonly fields: readonly Field[];
  /** The name of each column. */
  readonly names: readonly string[];
  /** Their values in the first sample. */
  readonly first: Float64Array;
  /**
   * The function that it returns gives the columns of a block, end to end, and overwrites its last result. It works
   * until the current `scoped` call ends.
   */
  bind(): (block: Block) => Float64Array;
}

/** The name of an output that `f` returns bare. */
const BARE = "value";
/** Compiled code is compared with the function at this many samples. */
const MOST_EXAMPLES = 4;
const MOST_SHOWN_INPUTS = 100;
const EXPECTED = "a finite number, a boolean, an array of those, or an object of named outputs";

const isValue = (value: unknown): boolean => Number.isFinite(value) || typeof value === "boolean";
const isNamed = (result: unknown): result is Record<string, unknown> =>
  typeof result === "object" && result !== null && isRecord(result);
const describe = ({ length }: Field): string => (length === 0 ? "one number" : `an array of ${length}`);

/** Returns a function that fills an object with one sample's inputs. It is the same object each time. */
function inputReader(
  where: string,
  inputs: Inputs,
): (block: Block, index: number) => Record<string, unknown> {
  const { fields, constants, keys } = inputs;
  const values = Object.fromEntries(keys.map((key) => [key, constants[key] ?? Number.NaN]));
  Object.setPrototypeOf(values, refusingOtherNames(`${where}: f`, Object.prototype, keys));
  const names = fields.map(({ name }) => name);
  const arrays = fields.map(({ length }) =>
    length > 0 ? new Array<number>(length).fill(Number.NaN) : undefined,
  );
  const lengths = fields.map(({ length }) => length);
  return ({ columns, count }, index) => {
    for (let field = 0, at = index; field < names.length; field++) {
      const array = arrays[field];
      if (array) {
        for (let k = 0; k < lengths[field]; k++, at += count) array[k] = columns[at];
        values[names[field]] = array;
      } else {
        values[names[field]] = columns[at];
        at += count;
      }
    }
    return values;
  };
}

function badOutput(where: string, inputs: Inputs, block: Block, index: number, fault: string): FermiacError {
  const values = { ...inputReader(where, inputs)(block, index) };
  const shown = Object.entries(values).map(([name, value]) => `${name}: ${show(value)}`);
  if (shown.length > MOST_SHOWN_INPUTS) shown.splice(MOST_SHOWN_INPUTS, Infinity, "…");
  const given = shown.length > 0 ? ` The inputs were { ${shown.join(", ")} }.` : "";
  const rng = new SampleRng();
  rng.restart(block.states, index);
  return new FermiacError("bad-callback", `${where}: f returned ${fault}.${given}`, {
    cause: { inputs: values, rng: rng.getState() },
  });
}

/** What is wrong with a result, in words that follow "f returned". */
function faultIn(result: unknown, fields: readonly Field[], named: boolean): string {
  const names = fields.map(({ name }) => name);
  const keys = isNamed(result) ? Object.keys(result) : [];
  const same = "It must return the same outputs each time";
  if (named && (keys.length !== names.length || !names.every((name) => keys.includes(name)))) {
    const given = isNamed(result) ? `the outputs ${show(keys)}` : show(result);
    return `${given}, where it first returned the outputs ${show(names)}. ${same}`;
  }
  for (const field of fields) {
    const value = named ? (result as Record<string, unknown>)[field.name] : result;
    const label = named ? ` for ${field.name}` : "";
    const items = isArrayLike(value) ? Array.from(value) : undefined;
    if (items?.length === 0) return `an empty array${label}`;
    if (items ? items.length !== field.length : field.length > 0 || (isNamed(value) && !named)) {
      const given = items ? `an array of ${items.length}` : show(value);
      return `${given}${label}, where it first returned ${describe(field)}. ${same}, so pad a path that stops early`;
    }
    const bad = (items ?? [value]).findIndex((item) => !isValue(item));
    if (bad < 0) continue;
    return items
      ? `${show(items[bad])} for ${field.name}[${bad}], which must be a finite number or a boolean`
      : `${show(value)}${label}, which must be ${named ? "a finite number, a boolean or an array of those" : EXPECTED}`;
  }
  return `${show(result)}, which must be ${EXPECTED}`;
}

/** Writes one output, starting at `at`, and says whether it is sound. */
function writeField(value: unknown, length: number, out: Float64Array, at: number, count: number): boolean {
  if (length === 0) {
    if (!isValue(value)) return false;
    out[at] = +(value as number);
    return true;
  }
  if (typeof value !== "object" || (value as unknown[] | null)?.length !== length) return false;
  for (let k = 0; k < length; k++, at += count) {
    const item = (value as unknown[])[k];
    if (!isValue(item)) return false;
    out[at] = +(item as number);
  }
  return true;
}

/** @internal Calls `f` on the first sample of `trial`, to learn its outputs. */
export function resolveOutputs(where: string, f: Callback, inputs: Inputs, trial: Block): Outputs {
  const read = inputReader(where, inputs);
  const rng = new SampleRng();
  const call = (block: Block, index: number): unknown => {
    rng.restart(block.states, index);
    return f(read(block, index), rng);
  };
  const first = call(trial, 0);
  const named = isNamed(first);
  const fields = Object.entries(named ? first : { [BARE]: first }).map(([name, value]) => ({
    name: checkName(where, name),
    length: isArrayLike(value) ? value.length : 0,
  }));
  if (fields.length === 0)
    throw badOutput(where, inputs, trial, 0, `an empty object, which must be ${EXPECTED}`);
  const names = columnNames(fields);
  const width = names.length;
  const starts = [0];
  for (const [place, { length }] of fields.entries()) starts.push(starts[place] + (length || 1));

  function write(result: unknown, out: Float64Array, index: number, count: number): boolean {
    if (!named) return writeField(result, fields[0].length, out, index, count);
    if (typeof result !== "object") return false;
    let seen = 0;
    for (const key in result) {
      // Another branch of f may list the same outputs in another order.
      const place = fields[seen]?.name === key ? seen : fields.findIndex(({ name }) => name === key);
      const value = (result as Record<string, unknown>)[key];
      if (place < 0 || !writeField(value, fields[place].length, out, starts[place] * count + index, count))
        return false;
      seen++;
    }
    return seen === fields.length;
  }
  const values = new Float64Array(width);
  if (!write(first, values, 0, 1)) throw badOutput(where, inputs, trial, 0, faultIn(first, fields, named));

  function callEach(block: Block, out: Float64Array): void {
    const { count } = block;
    for (let index = 0; index < count; index++) {
      const result = call(block, index);
      if (!write(result, out, index, count))
        throw badOutput(where, inputs, block, index, faultIn(result, fields, named));
    }
  }

  function runCompiled(run: RunSamples, block: Block, out: Float64Array): void {
    const { columns, count, states } = block;
    run(columns, count, states, out);
    for (let at = 0; at < out.length; at++) {
      if (Number.isFinite(out[at])) continue;
      const fault = `${out[at]} for ${names[Math.floor(at / count)]}, which must be a finite number or a boolean`;
      throw badOutput(where, inputs, block, at % count, fault);
    }
  }

  const examples = Array.from({ length: Math.min(MOST_EXAMPLES, trial.count) }, (_, index) =>
    trial.columns.filter((_, at) => at % trial.count === index),
  );

  return {
    fields,
    names,
    first: values,
    bind() {
      const run = compiledOf(f)?.samples({
        inputs: inputs.fields,
        constants: inputs.constants,
        outputs: fields,
        examples,
      });
      let out = new Float64Array(0);
      return (block) => {
        if (out.length !== width * block.count) out = new Float64Array(width * block.count);
        if (WITH_WASM && run) runCompiled(run, block, out);
        else callEach(block, out);
        return out;
      };
    },
  };
}
