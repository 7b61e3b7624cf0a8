// Moves and weights particles for a state-space model that is given as JavaScript callbacks. The callbacks work on
// copies in ordinary arrays, because any of them may grow the WebAssembly memory, which would detach a view of it.

import { drawPoints, logDensities } from "#kernels/density";
import { checkFunction, checkOptions, isArrayLike } from "../../core/checks.js";
import { FermiacError, invalid, type Warning } from "../../core/errors.js";
import { type Point, pointAt, pointReader, SCALAR, type Shape, writePoint } from "../../core/point.js";
import { isPromise } from "../../core/realms.js";
import { checkReadsNoName } from "../../core/strict-names.js";
import { badDensity } from "../../distributions/density/callback-entry.js";
import { type Call, compiledOf, type Rows } from "../../distributions/density/compiled.js";
import { checkDimension } from "../../distributions/density/target.js";
import {
  resolveProposal,
  resolveSampler,
  type ShapedDensity,
  withStreamRng,
} from "../../distributions/proposal.js";
import { type KernelArray, pinned, viewOf } from "../../engine/resident.js";
import type {
  Dynamics,
  GuidedProposal,
  StateSpaceCallbacks,
  StepData,
} from "../../languages/state-space-model.js";
import type { Rng } from "../../random/rng.js";

type Callbacks = StateSpaceCallbacks<Point, unknown, unknown>;
type Guide = GuidedProposal<Point, unknown, unknown>;

export const CALLBACK_OPTIONS: readonly (keyof Callbacks)[] = [
  "initial",
  "transition",
  "observation",
  "transitionAll",
  "observationAll",
  "transitionLogDensity",
  "proposal",
];

/** A callback comes in one of two forms: for a single state, or for all states at once. */
function checkOneForm(where: string, callbacks: Callbacks, name: "transition" | "observation"): void {
  const all = callbacks[`${name}All`];
  if (all === undefined) checkFunction(where, name, callbacks[name]);
  else if (callbacks[name] === undefined) checkFunction(where, `${name}All`, all);
  else throw new FermiacError("invalid-option", `${where}: pass ${name} or ${name}All, but not both.`);
}

function asSampler(where: string, initial: unknown): unknown {
  if (typeof initial === "function") return { sample: initial };
  if (typeof initial === "number" || isArrayLike(initial)) return { sample: () => initial };
  if (typeof (initial as { sample?: unknown } | undefined)?.sample === "function") return initial;
  throw invalid(where, "initial", initial, "a distribution, a function of rng, or a known state");
}

// Scalar states have small loops of their own, in which V8 inlines the callback and boxes no number.

function moveNumbers(
  where: string,
  transition: Required<Callbacks>["transition"],
  states: Float64Array,
  rng: Rng,
  input: unknown,
  step: number,
): void {
  for (let i = 0; i < states.length; i++) {
    const next = transition(states[i], rng, input, step);
    if (typeof next === "number" && next - next === 0) states[i] = next;
    else writePoint(where, "transition", SCALAR, next, states, i);
  }
}

function observeNumbers(
  where: string,
  observation: Required<Callbacks>["observation"],
  y: unknown,
  states: Float64Array,
  logs: Float64Array,
  input: unknown,
  step: number,
): void {
  for (let i = 0; i < states.length; i++) {
    const value = observation(y, states[i], input, step);
    if (typeof value !== "number") throw badDensity(where, "observation", value, states[i]);
    logs[i] = value;
  }
}

export class CallbackDynamics implements Dynamics {
  readonly shape: Shape;
  readonly #where: string;
  readonly #callbacks: Callbacks;
  readonly #initial: ShapedDensity;
  #states = new Float64Array(0);
  #logs = new Float64Array(0);

  /** A trial draw from a copy of `stream` tells the state's shape. `varying` callbacks are made anew for each run. */
  constructor(
    where: string,
    callbacks: Callbacks,
    stream: Int32Array,
    readonly varying = false,
  ) {
    this.#where = where;
    this.#callbacks = { ...callbacks };
    this.#initial = resolveSampler(where, "initial", asSampler(where, callbacks.initial), stream);
    this.shape = this.#initial.shape;
    checkReadsNoName(`${where}: transition`, callbacks.transition, this.shape);
    checkOneForm(where, callbacks, "transition");
    checkOneForm(where, callbacks, "observation");
    const { proposal, transitionLogDensity } = callbacks;
    if (transitionLogDensity !== undefined)
      checkFunction(where, "transitionLogDensity", transitionLogDensity);
    if (proposal === undefined) return;
    checkOptions(`${where}: proposal`, proposal, ["sample", "logDensity", "initial"]);
    checkFunction(where, "proposal.sample", proposal.sample);
    checkFunction(where, "proposal.logDensity", proposal.logDensity);
    this.requireTransitionDensity("proposal");
    if (proposal.initial === undefined) return;
    checkFunction(where, "proposal.initial", proposal.initial);
    resolveProposal(where, "initial", callbacks.initial, stream);
  }

  get warnings(): Warning[] {
    return Object.values(this.#callbacks).flatMap((callback) => compiledOf(callback)?.warning ?? []);
  }

  requireTransitionDensity(user: string): void {
    if (this.#callbacks.transitionLogDensity) return;
    const message = `${this.#where}: ${user} needs the density of a transition. Pass transitionLogDensity: (next, previous) => number.`;
    throw new FermiacError("invalid-option", message);
  }

  propagate(points: KernelArray, increments: KernelArray, rng: Int32Array, data: StepData): boolean {
    if (this.#logs.length !== increments.length) {
      this.#states = new Float64Array(points.length);
      this.#logs = new Float64Array(increments.length);
    }
    const states = this.#states;
    const logs = this.#logs;
    const guide = data.y === undefined ? undefined : this.#callbacks.proposal;
    // States from a guided proposal need log model - log proposal added to their log weights.
    let corrections: Float64Array | undefined;
    if (data.step === 0) corrections = this.#drawFirst(rng, data, guide);
    else {
      states.set(viewOf(points));
      if (guide) corrections = withStreamRng(rng, (generator) => this.#moveGuided(generator, data, guide));
      else if (!this.#moveCompiled(points, rng, data))
        withStreamRng(rng, (generator) => this.#move(generator, data));
    }
    viewOf(points).set(states);
    if (data.y === undefined) return false;
    this.#observe(data);
    if (corrections) {
      // A state that the model cannot reach has no weight, whatever the observation's density makes of it.
      for (let i = 0; i < logs.length; i++)
        logs[i] = corrections[i] === -Infinity ? -Infinity : logs[i] + corrections[i];
    }
    viewOf(increments).set(logs);
    return true;
  }

  transitionLogs(next: Float64Array, previous: Float64Array, out: Float64Array, data: StepData): void {
    const logDensity = this.#callbacks.transitionLogDensity as Required<Callbacks>["transitionLogDensity"];
    const { shape } = this;
    const { input, step } = data;
    const readNext = pointReader(shape);
    const readPrevious = pointReader(shape);
    for (let i = 0, at = 0; i < out.length; i++, at += shape.dimension) {
      const value = logDensity(readNext(next, at), readPrevious(previous, at), input, step);
      if (!(typeof value === "number" && value < Infinity)) {
        throw badDensity(this.#at(step), "transitionLogDensity", value, pointAt(shape, next, at));
      }
      out[i] = value;
    }
  }

  #at(step: number): string {
    return `${this.#where}, at step ${step}`;
  }

  /** Returns log initial - log proposal for each state, if they come from a proposal. */
  #drawFirst(rng: Int32Array, { y, input }: StepData, guide: Guide | undefined): Float64Array | undefined {
    const where = this.#at(0);
    const { shape } = this;
    const states = this.#states;
    const count = this.#logs.length;
    const initial = pinned(this.#initial.pack(where, shape, true));
    if (!guide?.initial) {
      drawPoints(initial, rng, states, count);
      return undefined;
    }
    const first = resolveProposal(where, "proposal.initial", guide.initial(y, input), rng);
    checkDimension(where, "proposal.initial", first, "initial", shape);
    const proposal = pinned(first.pack(where, shape, true));
    const corrections = new Float64Array(count);
    drawPoints(proposal, rng, states, count);
    logDensities(initial, states, corrections, count);
    logDensities(proposal, states, this.#logs, count);
    return corrections.map((value, i) => value - this.#logs[i]);
  }

  #rowsOf(callback: unknown, { args, pointAt, rngAt, outputs }: Omit<Call, "shape">): Rows | undefined {
    // This runs at every step, where a spread would cost more than a few hundred particles do.
    return compiledOf(callback)?.rows({
      args,
      pointAt,
      rngAt,
      outputs,
      shape: this.shape,
      examples: this.#states,
      varying: this.varying,
    });
  }

  /** Returns false, and does nothing, unless the transition runs compiled. */
  #moveCompiled(points: KernelArray, rng: Int32Array, { input, step }: StepData): boolean {
    const { shape } = this;
    const { dimension } = shape;
    const args = [undefined, undefined, input, step];
    const rows = this.#rowsOf(this.#callbacks.transition, {
      args,
      rngAt: 1,
      outputs: shape.scalar ? 0 : dimension,
    });
    if (!rows) return false;
    const states = this.#states;
    rows.run(viewOf(points).slice(), states, rng);
    for (let at = 0; at < states.length; at++) {
      if (Number.isFinite(states[at])) continue;
      // This throws the error that a callback's state would get.
      writePoint(
        this.#at(step),
        "transition",
        shape,
        pointAt(shape, states, at - (at % dimension)),
        states,
        0,
      );
    }
    return true;
  }

  #move(rng: Rng, { input, step }: StepData): void {
    const { transition, transitionAll } = this.#callbacks;
    const { shape } = this;
    const states = this.#states;
    const where = this.#at(step);
    if (!transition) {
      const returned: unknown = transitionAll?.(states, rng, input, step);
      this.#checkInPlace(where, "transitionAll", returned, states);
    } else if (shape.scalar) {
      moveNumbers(where, transition, states, rng, input, step);
    } else {
      const read = pointReader(shape);
      for (let at = 0; at < states.length; at += shape.dimension) {
        writePoint(where, "transition", shape, transition(read(states, at), rng, input, step), states, at);
      }
    }
  }

  /** Returns log transition - log proposal for each state. */
  #moveGuided(rng: Rng, data: StepData, guide: Guide): Float64Array {
    const { y, input, step } = data;
    const { shape } = this;
    const where = this.#at(step);
    const states = this.#states;
    const previous = states.slice();
    const readNext = pointReader(shape);
    const readPrevious = pointReader(shape);
    for (let at = 0; at < states.length; at += shape.dimension) {
      const next = guide.sample(readPrevious(previous, at), y, rng, input, step);
      writePoint(where, "proposal.sample", shape, next, states, at);
    }
    const corrections = new Float64Array(this.#logs.length);
    this.transitionLogs(states, previous, corrections, data);
    for (let i = 0, at = 0; i < corrections.length; i++, at += shape.dimension) {
      const value = guide.logDensity(readNext(states, at), readPrevious(previous, at), y, input, step);
      if (!Number.isFinite(value)) {
        const message = `${where}: proposal.logDensity gave ${value} at a state that it drew. It must be finite wherever it draws.`;
        throw new FermiacError("bad-density", message);
      }
      corrections[i] -= value;
    }
    return corrections;
  }

  #observe({ y, input, step }: StepData): void {
    const { observation, observationAll } = this.#callbacks;
    const { shape } = this;
    const states = this.#states;
    const logs = this.#logs;
    if (!observation) {
      // What the callback leaves unwritten then shows as NaN.
      const returned: unknown = observationAll?.(y, states, logs.fill(Number.NaN), input, step);
      this.#checkInPlace(this.#at(step), "observationAll", returned, logs);
      return;
    }
    const rows = this.#rowsOf(observation, { args: [y, undefined, input, step], pointAt: 1, outputs: 0 });
    if (rows) {
      rows.run(states, logs);
      return;
    }
    const where = this.#at(step);
    if (shape.scalar) {
      observeNumbers(where, observation, y, states, logs, input, step);
      return;
    }
    const read = pointReader(shape);
    for (let i = 0, at = 0; i < logs.length; i++, at += shape.dimension) {
      const value = observation(y, read(states, at), input, step);
      if (typeof value !== "number")
        throw badDensity(where, "observation", value, pointAt(shape, states, at));
      logs[i] = value;
    }
  }

  /** A callback for all states writes in place. If it returned a new array or a promise, its work would be lost. */
  #checkInPlace(where: string, name: string, returned: unknown, array: Float64Array): void {
    if (returned === array || !(isArrayLike(returned) || isPromise(returned))) return;
    const message = `${where}: ${name} must write to the array that it is given, and cannot return another or be async.`;
    throw new FermiacError("bad-callback", message);
  }
}
