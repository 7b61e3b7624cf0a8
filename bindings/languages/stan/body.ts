// A Stan program with its data, as the body of a `Model`.
import type { CompiledDensity } from "../../compiler/compiled-density.js";
import { Graph } from "../../compiler/graph/graph.js";
import type { Program } from "../../compiler/program/program.js";
import { programNode } from "../../compiler/program/program-node.js";
import { checkStorable } from "../../core/checks.js";
import { FermiacError, show } from "../../core/errors.js";
import { suggestion } from "../../core/suggest.js";
import type { FactoryCall } from "../../distributions/density/table-density.js";
import type { Rng } from "../../random/rng.js";
import type { ModelBody, Part, Terms } from "../model/body.js";
import type { Normalization } from "../model/distributions/masses.js";
import { Model } from "../model/model.js";
import { pickedValues } from "../model/predict/fitted-points.js";
import { type Points, Predictive } from "../model/predict/predictive.js";
import type { StanProgram } from "./program.js";
import { StanSpace } from "./space.js";
import { INTRINSICS } from "./translate/built-ins.js";
import { type Constants, constantsOf, fromObject, type Settings } from "./translate/constants.js";
import { fitsShape } from "./translate/json.js";
import type { Shape } from "./translate/layout.js";
import { findPriors, type Priors } from "./translate/priors.js";
import { Programs } from "./translate/programs.js";
import { Runner } from "./translate/runner.js";
import { type Constant, numbersOf } from "./translate/values.js";

/** A draw may round to the edge of its support, where the transform is infinite. The exp of this is still finite. */
const FARTHEST = 700;

export class StanBody implements ModelBody {
  readonly space: StanSpace;
  /** Why the posterior runs as scalar code, if it does. */
  scalarBecause: string | undefined;
  readonly #programs: Programs;
  #found: Priors | undefined;

  constructor(
    where: string,
    readonly program: StanProgram,
    constants: Constants,
    readonly settings: Settings,
  ) {
    this.#programs = new Programs(where, program.tree, constants, !!settings.print);
    this.space = new StanSpace(this.#programs, settings);
  }

  get #priors(): Priors {
    // With no parameters there is nothing to draw, whatever the model block holds.
    if (this.#programs.dimension === 0) return { priors: [], warnings: [] };
    this.#found ??= findPriors(this.program.tree, this.#programs.constants);
    return this.#found;
  }

  /** The density is as the program has it, so nothing is added to it. */
  get normalization(): Normalization {
    return { logOffset: 0, warnings: this.#priors.warnings };
  }

  #density(part: Part | undefined, withJacobian: boolean): Program {
    if (!part) return this.#programs.density(withJacobian);
    const { priors, warnings } = this.#priors;
    if (!priors) {
      const message = `This Stan program cannot be split into a prior and a likelihood, so pass it whole, as target. ${warnings[0].message}`;
      throw new FermiacError("improper-prior", message);
    }
    const own = priors.flatMap(({ steps }) => steps);
    if (part === "prior") return this.#programs.density(withJacobian, own, false);
    return this.#programs.density(
      false,
      this.program.tree.model.filter((step) => !own.includes(step)),
    );
  }

  termsOf(part: Part | undefined, withJacobian: boolean): Terms {
    const input = new Graph().input(this.#programs.dimension);
    const space = withJacobian ? this.space : this.space.redrawn;
    if (input.length === 0) return { input, terms: [], space };
    const options = { intrinsics: INTRINSICS, print: this.settings.print };
    const { node, scalarBecause } = programNode(this.#density(part, withJacobian), input, 1, options);
    if (!part) this.scalarBecause = scalarBecause;
    return { input, terms: [node], space };
  }

  explain(point: ArrayLike<number>, part?: Part): string | undefined {
    const make = (): Runner => new Runner(this.#density(part, part !== "likelihood"), point.length, 1);
    try {
      this.space.runner(`density ${part}`, make).run(Float64Array.from(point));
      return undefined;
    } catch (error) {
      if (error instanceof FermiacError) return error.message.replace(/[^.!?]$/, "$&.");
      throw error;
    }
  }

  valuesAt(point: Float64Array): Record<string, unknown> {
    const row = new Float64Array(this.#programs.width);
    const failure = this.space.writeRow("point", point, row, () => this.space.rngAt(point, 0));
    if (failure) throw failure;
    return this.space.named(row);
  }

  drawPrior(rng: Rng): Float64Array {
    const programs = this.#programs;
    const make = (): Runner =>
      new Runner(programs.priorDraw(this.#priors.priors ?? []), 1, programs.flaggedWidth);
    const runner = this.space.runner("prior", make);
    runner.rng = rng;
    const point = this.space.invert(runner.run(new Float64Array(1)), false);
    return point.map((x) => (Math.abs(x) === Infinity ? Math.sign(x) * FARTHEST : x));
  }

  predictFromPrior(where: string, count: number, pointAt: () => Float64Array, rng: Rng): Predictive {
    return this.#predict(where, "point", { count, pointAt }, rng);
  }

  predictFromDraws(where: string, draws: unknown, samples: number | undefined, rng: Rng): Predictive {
    const { variables, width } = this.#programs;
    const end = variables.find(({ block }) => block !== "parameters")?.leaves[0].offset ?? width;
    return this.#predict(
      where,
      "row",
      pickedValues(where, this.space.names.slice(0, end), draws, samples, rng),
      rng,
    );
  }

  #predict(where: string, from: "point" | "row", points: Points, rng: Rng): Predictive {
    const { space } = this;
    const { width } = this.#programs;
    checkStorable(where, points.count * width, "Ask for fewer samples.");
    const rows = new Float64Array(points.count * width);
    space.writeRows(rows, points.count, (i) =>
      space.writeRow(from, points.pointAt(i), rows.subarray(i * width, (i + 1) * width), () => rng),
    );
    return new Predictive([], rows, points.dependence?.() ?? {}, space.warningsFor([rows]), space);
  }

  withData(data: Readonly<Record<string, unknown>>): StanBody {
    const where = "withData";
    const { tree, constants } = this.#programs;
    for (const name of Object.keys(data).filter((key) => !tree.inputs.includes(key))) {
      const message = `${where}: the data block has no ${show(name)}.${suggestion(name, tree.inputs)}`;
      throw new FermiacError("unknown-name", message);
    }
    const read = (name: string, shape: Shape): Constant =>
      !Object.hasOwn(data, name) && fitsShape(constants[name], shape)
        ? constants[name]
        : fromObject(where, data)(name, shape);
    return new StanBody(where, this.program, constantsOf(where, tree, read, this.settings), this.settings);
  }

  get factoryCall(): FactoryCall {
    return {
      make: "stanFromSaved",
      args: [this.program, Object.entries(this.#programs.constants), this.settings.seed],
    };
  }

  get releasedCall(): FactoryCall {
    return this.factoryCall;
  }

  /** A stored format. */
  get hashedAs(): unknown {
    const { tree, constants } = this.#programs;
    return [
      "stan",
      this.program.checksum,
      tree.inputs.flatMap((name) => numbersOf(constants[name])),
      this.settings.seed,
    ];
  }
}

/** Makes a worker's copy of a model. It prints nothing. */
export function stanFromSaved(
  program: StanProgram,
  constants: [string, Constant][],
  seed: Settings["seed"],
  part?: Part,
): CompiledDensity {
  const whole = new Model(new StanBody("stanModel", program, Object.fromEntries(constants), { seed }));
  return part ? whole[part] : whole;
}
