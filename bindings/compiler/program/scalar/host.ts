// The statements that scalar code hands to JavaScript: intrinsics and reports. The code passes the address of a list,
// which is an array that holds the statement's numbers and arrays.
import { kernelModule } from "#kernels/program";
import * as L from "../../../../assembly/compiler/program/layout";
import { doubles, ints } from "../../../engine/memory.js";
import { type KernelExports, load } from "../../../engine/modules.js";
import { type Resident, workspace } from "../../../engine/resident.js";
import { scoped } from "../../../engine/scope.js";
import { failure } from "../faults.js";
import { CompiledIntrinsic, copy, SizedIntrinsic } from "../intrinsics/compiled-intrinsic.js";
import type { ProgramOptions } from "../intrinsics/intrinsic.js";
import { type Application, type Program, type Report, typeOf } from "../program.js";

/** Data of this length are compiled into an intrinsic, and not copied for each call. */
const LONG_DATA = 1024;
/** The most compiled forms that are kept for one statement. */
const MAX_FORMS = 256;

const wordOf = (address: number, offset: number): number => ints[(address + offset) >>> 2];
const lengthOf = (array: number): number => wordOf(array, L.LENGTH);
/** Where an array's elements start in `doubles`, and its tape indices in `ints`. */
const elementsOf = (array: number): number => wordOf(array, L.ELEMENTS) >>> 3;
const indicesOf = (array: number): number => wordOf(array, L.INDICES) >>> 2;
const numberAt = (list: number, i: number): number => doubles[elementsOf(list) + i];
const arrayAt = (list: number, i: number): number => ints[2 * (elementsOf(list) + i)];
const valuesOf = (array: number): Float64Array =>
  doubles.slice(elementsOf(array), elementsOf(array) + lengthOf(array));

function newArray(image: number, length: number): number {
  return (load(kernelModule).newArray as (...args: (number | bigint)[]) => number)(image, length, 0n, 0);
}

/** An application whose results have the tape indices from `first` on. `input` is a copy of its arguments. */
interface Taped {
  readonly code: CompiledIntrinsic;
  readonly input: number;
  readonly first: number;
}

export class Host {
  readonly #applications: {
    statement: Application;
    active: boolean[];
    forms: Map<string, CompiledIntrinsic>;
  }[] = [];
  readonly #reports: Report[] = [];
  /** Those of the current evaluation come first. The image counts them. */
  readonly #taped: Taped[] = [];

  constructor(
    readonly program: Program,
    readonly options: ProgramOptions,
  ) {}

  /** The number by which code names the statement. `active` says which arguments have tape indices. */
  addApplication(statement: Application, active: boolean[]): number {
    return this.#applications.push({ statement, active, forms: new Map() }) - 1;
  }

  addReport(statement: Report): number {
    return this.#reports.push(statement) - 1;
  }

  /** Whether any application needs its turn in the sweep of the tape. */
  get isTaped(): boolean {
    return this.#applications.some(({ active }) => active.includes(true));
  }

  get imports(): KernelExports {
    return {
      apply: (index, image, list) => this.#apply(index, image, list),
      sweepApplications: (image, adjoints) => this.#sweep(image, adjoints),
      report: (index, list) => this.#report(index, list),
    };
  }

  #codeFor(index: number, image: number, list: number): CompiledIntrinsic {
    const { statement, active, forms } = this.#applications[index];
    const args = statement.args.map((_, k) => arrayAt(list, k));
    const sizes = statement.sizes.map((_, k) => numberAt(list, args.length + k));
    const fixed = args.map((arg) => wordOf(arg, L.CAPACITY) === L.READ_ONLY && lengthOf(arg) >= LONG_DATA);
    if (!fixed.includes(false)) fixed[0] = false;
    const key = `${sizes} ${args.map((arg, k) => (fixed[k] ? `at ${arg - image}` : lengthOf(arg)))}`;
    let code = forms.get(key);
    if (!code) {
      const parameters = args.map((arg, k) => (fixed[k] ? valuesOf(arg) : lengthOf(arg)));
      code = new CompiledIntrinsic(new SizedIntrinsic(statement, sizes, this.options), parameters, active);
      if (forms.size === MAX_FORMS) forms.clear();
      forms.set(key, code);
    }
    return code;
  }

  /** Returns the result, or 0 if memory has run out. */
  #apply(index: number, image: number, list: number): number {
    const code = this.#codeFor(index, image, list);
    const { length } = code.sized;
    // The adjoint's weights will follow the arguments.
    const [input, result] = [newArray(image, code.inputs + length), newArray(image, length)];
    if (input === 0 || result === 0) return 0;
    if (length === 0) return result;
    for (let k = 0, offset = 0; k < code.parameters.length; k++) {
      const size = code.parameters[k];
      if (typeof size !== "number") continue;
      const arg = arrayAt(list, k);
      copy(elementsOf(arg), elementsOf(input) + offset, size);
      if (code.active[k]) ints.copyWithin(indicesOf(input) + offset, indicesOf(arg), indicesOf(arg) + size);
      offset += size;
    }
    code.run(8 * elementsOf(input), 8 * elementsOf(result));
    if (!code.active.includes(true)) return result;

    const first = wordOf(image, L.TAPE_LENGTH);
    if (
      first + length > wordOf(image, L.TAPE_CAPACITY) &&
      !load(kernelModule).growTape(image, first + length)
    )
      return 0;
    ints[(image + L.TAPE_LENGTH) >>> 2] += length;
    for (let i = 0, indices = indicesOf(result); i < length; i++) ints[indices + i] = first + i;
    this.#taped[ints[(image + L.APPLICATIONS) >>> 2]++] = { code, input, first };
    return result;
  }

  /** Sweeps the tape back to the first application. The results of each have indices on it, but no entries. */
  #sweep(image: number, address: number): number {
    const adjoints = address >>> 3;
    for (let k = wordOf(image, L.APPLICATIONS) - 1; k >= 0; k--) {
      const { code, input, first } = this.#taped[k];
      load(kernelModule).sweepTape(image, address, first + code.sized.length);
      ints[(image + L.TAPE_LENGTH) >>> 2] = first;
      copy(adjoints + first, elementsOf(input) + code.inputs, code.sized.length);
      scoped(() => {
        const gradient = (workspace(code.inputs) as Resident).address;
        code.runAdjoint(8 * elementsOf(input), gradient);
        for (let i = 0, indices = indicesOf(input); i < code.inputs; i++)
          doubles[adjoints + ints[indices + i]] += doubles[(gradient >>> 3) + i];
      });
    }
    return 0;
  }

  #report(index: number, list: number): number {
    const { program, options } = this;
    const { effect, parts, at } = this.#reports[index];
    let next = 0;
    const words = parts.map((part) => {
      if (typeof part === "string") return part;
      if (typeOf(program, part) === "number") return numberAt(list, next++);
      return `[${valuesOf(arrayAt(list, next++)).join(", ")}]`;
    });
    if (effect !== "print") throw failure(program.places[at], words.join(""));
    options.print?.(words.join(""));
    return 0;
  }
}
