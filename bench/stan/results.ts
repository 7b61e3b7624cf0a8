// What a race measures. Both sides' draws go through the same estimators.
import { essBulk, mcseMean, rHat } from "fermiac";

export const FORMAT_VERSION = 1;

/** Four chains of 1,000 kept draws. */
export interface Trial {
  /** Warm-up and sampling. */
  seconds: number;
  gradients: number;
  divergences: number;
  /** The least bulk ESS of any parameter. */
  ess: number;
  /** The largest R-hat. */
  rHat: number;
  /** Each parameter's mean and its standard error, which show that both sides sample one model. */
  means: [number, number][];
}

export interface StanSide {
  version: string;
  /** CPU time. */
  compileSeconds: number;
  trials: Trial[];
}

export interface FermiacSide {
  /** From calling `model` to the first gradient, in a new process. */
  compileSeconds: number;
  /** The first is the first in its process, so it pays for loading the kernels and for the JIT. */
  trials: Trial[];
}

export interface Race {
  stan: StanSide;
  /** With the dense metric, which is not Stan's default. */
  stanDense: StanSide;
  fermiac: FermiacSide;
  /** With `--metrics`: other settings, by name. */
  variants?: Record<string, FermiacSide>;
}

export interface Results {
  version: number;
  machine: { cpu: string; node: string };
  races: Record<string, Race>;
}

/** `parameters` holds each parameter's chains. */
export function judge(parameters: number[][][]): Pick<Trial, "ess" | "rHat" | "means"> {
  const meanOf = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;
  return {
    ess: Math.min(...parameters.map((chains) => essBulk(chains))),
    rHat: Math.max(...parameters.map((chains) => rHat(chains))),
    means: parameters.map((chains) => [meanOf(chains.flat()), mcseMean(chains)]),
  };
}
