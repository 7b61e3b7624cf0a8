// What a file in bench/workloads exports by default: an array of these.

/** Stands for the quickest contender that is in JavaScript, apart from our own. */
export const FASTEST_PEER = "fastest JavaScript peer";
export const FERMIAC = "fermiac";
export const PLAIN = "fermiac/plain";
export const NUMPY = "NumPy";
export const NATIVE = "C, -O3 -march=native";
/** The goal against C: to take at most 1.5 times as long. */
export const NEAR_NATIVE = 0.67;

export interface Workload {
  name: string;
  /** How many draws, steps or values one call handles. Times are reported for each. */
  units: number;
  /** Makes the calls to time, by name. One is FERMIAC. Each returns something that depends on its work. */
  contenders(): Record<string, () => unknown>;
  /** The same work in Python, with `np` and `rng` (NumPy's default generator) defined. */
  numpy?: { setup?: string; statement: string };
  /** The same algorithm in bench/native/baseline.c. */
  native?: "uniform" | "normal" | "metropolis";
  /** It reads files or starts processes, so it cannot run in a browser. */
  nodeOnly?: boolean;
  /** The least speed-up wanted over each named contender, or over FASTEST_PEER. */
  goals?: Record<string, number>;
}

export interface Timing {
  /** The median, in nanoseconds for each unit. */
  nanoseconds: number;
  /** The median absolute deviation, as a share of the median. */
  spread: number;
}

export interface Measurement {
  name: string;
  timings: Record<string, Timing>;
  goals: Record<string, number>;
}

/** Contenders outside JavaScript, by name. Each runs a round, and gives each call's milliseconds for one unit. */
export type Outsiders = Record<string, () => number[]>;

/** Where workloads run. Only Node takes turns with outsiders. */
export interface Host {
  name: string;
  measure(file: string, index: number, outsiders: Outsiders): Promise<Measurement>;
  close(): Promise<void>;
}
