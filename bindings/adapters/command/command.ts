// What each of `fermiac`'s commands provides, and the exit codes.
import type { Warning } from "../../core/errors.js";
import type { Arguments, Flag } from "./flags.js";

export interface Command {
  /** The files that it takes, as the help shows them. */
  readonly files: string;
  readonly purpose: string;
  readonly flags: Readonly<Record<string, Flag>>;
  /** Does the work and prints the result. It returns the warnings that it printed. */
  run(args: Arguments): Promise<readonly Warning[]>;
}

export const EXIT = { done: 0, failed: 1, usage: 2, warned: 3, interrupted: 130 } as const;

export const EXIT_HELP = `Exit codes: ${EXIT.done} done, ${EXIT.failed} failed, ${EXIT.usage} bad usage, ${EXIT.warned} warnings under --strict, ${EXIT.interrupted} interrupted.`;
