/// <reference types="node" />
// A command's flags. One table gives both the parser and the help.
import { parseArgs } from "node:util";
import { suggestion } from "../../core/suggest.js";

/** A mistake in how the command was called. */
export class UsageError extends Error {}

export interface Flag {
  /** What its value is called in the help. A flag with none is a switch. */
  readonly value?: string;
  readonly help: string;
}

/** What the user typed after the command's name. */
export class Arguments {
  readonly files: string[] = [];
  readonly #values = new Map<string, string[]>();

  constructor(words: string[], flags: Readonly<Record<string, Flag>>) {
    const types = Object.entries(flags).map(([name, { value }]) => [
      name,
      { type: value ? "string" : "boolean" },
    ]);
    const { tokens } = parseArgs({
      args: words,
      options: Object.fromEntries(types),
      strict: false,
      tokens: true,
    });
    for (const token of tokens) {
      if (token.kind === "positional") this.files.push(token.value);
      if (token.kind !== "option") continue;
      const { name, rawName, value } = token;
      if (!Object.hasOwn(flags, name)) {
        const known = Object.keys(flags).map((flag) => `--${flag}`);
        throw new UsageError(`There is no flag ${rawName}.${suggestion(rawName, known)}`);
      }
      if (!flags[name].value && value !== undefined) throw new UsageError(`${rawName} takes no value.`);
      if (flags[name].value && (!value || value.startsWith("--")))
        throw new UsageError(`${rawName} needs a value.`);
      this.#values.set(name, [...this.all(name), value ?? ""]);
    }
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  /** Every value of a flag that may be repeated. */
  all(name: string): string[] {
    return this.#values.get(name) ?? [];
  }

  text(name: string): string | undefined {
    if (this.all(name).length > 1) throw new UsageError(`--${name} is given twice.`);
    return this.all(name)[0];
  }

  /** `valid` says which numbers it may be, and `expected` says so in words. */
  number(name: string, valid: (value: number) => boolean, expected: string): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = text.trim() ? Number(text) : Number.NaN;
    if (!valid(value)) throw new UsageError(`--${name} must be ${expected}, not ${text}.`);
    return value;
  }

  whole(name: string, least: number): number | undefined {
    const valid = (value: number): boolean => Number.isSafeInteger(value) && value >= least;
    return this.number(name, valid, `a whole number from ${least}`);
  }

  oneOf<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const text = this.text(name) as Choice | undefined;
    if (text === undefined || choices.includes(text)) return text;
    throw new UsageError(`--${name} must be one of ${choices.join(", ")}, not ${text}.`);
  }
}

export function flagsHelp(flags: Readonly<Record<string, Flag>>): string {
  const rows = Object.entries(flags).map(([name, { value, help }]) => [`--${name} ${value ?? ""}`, help]);
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, help]) => `  ${left.padEnd(width)}  ${help}`).join("\n");
}
