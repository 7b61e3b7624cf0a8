// What `simulate` and `sobolIndices` share: a function of inputs, checked and tried once.
import { checkFunction } from "../../core/checks.js";
import { scoped } from "../../engine/scope.js";
import { mismatch } from "../../run/fingerprint.js";
import type { Job } from "../../run/job.js";
import type { Inputs } from "./inputs/inputs.js";
import { type Block, type InputSampler, nextKey } from "./inputs/sampler.js";
import { type Outputs, resolveOutputs } from "./outputs.js";

/** @internal */
export interface Model {
  readonly outputs: Outputs;
  /** The names of the outputs and inputs, in order. A run's state keeps it, as a hash of the options leaves order out. */
  readonly signature: string;
  /** Completes a job whose steps are rows of the design, and whose state's total holds the signature. */
  finish<State extends { total: { signature: string } }, Result>(job: Job<State, Result>): Job<State, Result>;
}

const TRIAL_ROWS = 2;

/** @internal */
export function resolveModel(
  where: string,
  f: unknown,
  inputs: Inputs,
  sampler: InputSampler,
  stream: Int32Array,
): Model {
  const { width, rows } = sampler.design;
  const trial: Block = scoped(() => sampler.bind()(nextKey(stream.slice()), Math.min(rows, TRIAL_ROWS), 0));
  const outputs = resolveOutputs(where, checkFunction(where, "f", f as never), inputs, trial);
  const signature = JSON.stringify([outputs.fields, inputs.fields]);
  // Unequal weights keep outputs that have changed places from summing alike.
  const valueAt = (): number =>
    scoped(() =>
      outputs
        .bind()(trial)
        .reduce((sum, value, at) => sum + value / (1 + at), 0),
    );
  return {
    outputs,
    signature,
    finish: (job) => ({
      ...job,
      // The run loop counts rows, and users count samples.
      advance: (state, steps) => width * job.advance(state, steps / width),
      probe: { option: "f", valueAt },
      upgrade({ total }): void {
        if (total.signature !== signature)
          throw mismatch(
            where,
            "the inputs or outputs differ from the checkpoint's in their names, sizes or order",
          );
      },
    }),
  };
}
