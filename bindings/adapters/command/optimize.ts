// `fermiac optimize`.
import { optimize } from "../../index.js";
import { reported } from "../../results/table.js";
import type { Command } from "./command.js";
import { prepareOutput, writeLines } from "./files.js";
import { loadProgram, PROGRAM_FLAGS } from "./program.js";
import { modeLines } from "./stan-csv.js";

export const OPTIMIZE: Command = {
  files: "MODEL.stan",
  purpose: "Finds a program's mode, prints it with standard errors, and writes CmdStan's CSV file.",
  flags: {
    ...PROGRAM_FLAGS,
    output: { value: "FILE", help: "Default: the program's name, then _mode.csv." },
    starts: { value: "N", help: "How many searches to make. Default 4." },
    jacobian: { help: "Include the Jacobians. Without them, flat priors give maximum likelihood." },
  },
  async run(args) {
    const [starts, jacobian] = [args.whole("starts", 1), args.has("jacobian")];
    const program = await loadProgram(args);
    const { target, seed, initial } = program;
    const file = args.text("output") ?? `${program.name}_mode.csv`;
    prepareOutput(file, program.inputs);

    const mode = optimize({ target, initial, starts, jacobian, seed });
    console.log(String(mode));
    // Other tools would take any file for a mode.
    if (!mode.converged) throw new Error("No mode was found, so no file was written.");
    const [values] = reported({ parts: [mode.point], width: target.dimension }, target.space).parts;
    writeLines(file, modeLines(program, mode.logDensity, values, jacobian));
    console.error(`Wrote ${file}, with seed ${seed}.`);
    return mode.warnings;
  },
};
