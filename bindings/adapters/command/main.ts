#!/usr/bin/env node
/// <reference types="node" />
// The `fermiac` command: runs Stan programs from a shell.
import { suggestion } from "../../core/suggest.js";
import { type Command, EXIT, EXIT_HELP } from "./command.js";
import { Arguments, flagsHelp, UsageError } from "./flags.js";
import { OPTIMIZE } from "./optimize.js";
import { SAMPLE } from "./sample.js";
import { SUMMARY } from "./summary.js";

declare const RELEASE: string;

const COMMANDS: Record<string, Command> = { sample: SAMPLE, optimize: OPTIMIZE, summary: SUMMARY };

const COMMON_FLAGS = {
  strict: { help: `Exit with ${EXIT.warned} if there is a warning.` },
  help: { help: "Show this." },
};

const OVERVIEW = `Usage: fermiac COMMAND [files] [flags]

Runs Stan programs, with no C++ toolchain.

${Object.entries(COMMANDS)
  .map(([name, { purpose }]) => `  ${name.padEnd(10)}${purpose}`)
  .join("\n")}

"fermiac COMMAND --help" lists a command's flags, and "fermiac --version" gives the release.
${EXIT_HELP}`;

const isHelp = (word: string): boolean => word === "--help" || word === "-h";

async function main([name, ...words]: string[]): Promise<number> {
  if (name === undefined) throw new UsageError("Give a command: sample, optimize or summary.");
  if (isHelp(name) || name === "help" || name === "--version") {
    console.log(name === "--version" ? RELEASE : OVERVIEW);
    return EXIT.done;
  }
  if (!Object.hasOwn(COMMANDS, name))
    throw new UsageError(`There is no command "${name}".${suggestion(name, Object.keys(COMMANDS))}`);
  const command = COMMANDS[name];
  const flags = { ...command.flags, ...COMMON_FLAGS };
  if (words.some(isHelp)) {
    const usage = `Usage: fermiac ${name} ${command.files} [flags]`;
    console.log([usage, command.purpose, flagsHelp(flags), EXIT_HELP].join("\n\n"));
    return EXIT.done;
  }
  const args = new Arguments(words, flags);
  const warnings = await command.run(args);
  return args.has("strict") && warnings.length > 0 ? EXIT.warned : EXIT.done;
}

function report(error: Error): number {
  if (error.name === "AbortError") return EXIT.interrupted;
  console.error(`fermiac: ${error.message}`);
  if (!(error instanceof UsageError)) return EXIT.failed;
  const [name] = process.argv.slice(2);
  console.error(`See "fermiac ${Object.hasOwn(COMMANDS, name) ? `${name} ` : ""}--help".`);
  return EXIT.usage;
}

// A reader such as `head` may stop early, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

main(process.argv.slice(2))
  .catch(report)
  .then((code) => {
    process.exitCode = code;
  });
