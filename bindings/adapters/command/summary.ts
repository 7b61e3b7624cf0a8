// `fermiac summary`.
import { parseCsv } from "../csv/index.js";
import type { Command } from "./command.js";
import { readBytes } from "./files.js";
import { UsageError } from "./flags.js";
import { printSummary, TABLE_FLAGS } from "./table.js";

export const SUMMARY: Command = {
  files: "FILE.csv ...",
  purpose: "Summarises the CSV files of a run, Fermiac's or CmdStan's, and checks that it converged.",
  flags: TABLE_FLAGS,
  async run(args) {
    const { files } = args;
    if (files.length === 0) throw new UsageError("Give the CSV file of each chain.");
    const contents = files.map((file) => readBytes("draws", file));
    try {
      const fit = parseCsv(contents, { indicesFromOne: true });
      printSummary(args, fit);
      return fit.warnings;
    } catch (error) {
      // The reader knows the files only by their places in the list.
      if (error instanceof Error)
        error.message = error.message.replace(/^parseCsv: files\[(\d+)\]/, (_, index) => files[index]);
      throw error;
    }
  },
};
