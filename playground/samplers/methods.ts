// The samplers on offer, each with the one setting that matters most to it.
import {
  type Chains,
  hmc,
  type Model,
  metropolis,
  nuts,
  parallelTempering,
  type Rng,
  type Run,
  slice,
} from "fermiac";

export interface CommonOptions {
  target: Model;
  initial(chain: number, rng: Rng): number[];
  chains: number;
  samples: number;
  seed: number;
}

export interface Sampler {
  tuning: { label: string; min: number; max: number; step: "any" | "1" };
  /** With no `tuning`, the sampler chooses its own. */
  start(options: CommonOptions, tuning: number | undefined): Run<Chains>;
}

export const METHODS: Record<string, Sampler> = {
  NUTS: {
    tuning: { label: "Target acceptance", min: 0.1, max: 0.999, step: "any" },
    start: (options, targetAcceptance) => nuts.start({ ...options, targetAcceptance }),
  },
  HMC: {
    tuning: { label: "Leapfrog steps", min: 1, max: 200, step: "1" },
    start: (options, steps) => hmc.start({ ...options, steps }),
  },
  Metropolis: {
    tuning: { label: "Step size", min: 0.001, max: 100, step: "any" },
    start: (options, scale) => metropolis.start({ ...options, proposal: scale ? { scale } : undefined }),
  },
  Slice: {
    tuning: { label: "Slice width", min: 0.001, max: 100, step: "any" },
    start: (options, width) => slice.start({ ...options, width }),
  },
  Tempering: {
    tuning: { label: "Temperatures", min: 2, max: 64, step: "1" },
    start: (options, temperatures) => parallelTempering.start({ ...options, temperatures }),
  },
};
