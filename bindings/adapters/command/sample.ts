/// <reference types="node" />
// `fermiac sample`.
import { availableParallelism } from "node:os";
import { nuts } from "../../index.js";
import type { Draws } from "../../results/draws.js";
import type { FinishOptions } from "../../run/finish.js";
import type { Run } from "../../run/run.js";
import { finishWithCheckpoints, progressBar, readCheckpoint } from "../node/index.js";
import { workerPool } from "../workers/index.js";
import type { Command } from "./command.js";
import { prepareOutput, writeLines } from "./files.js";
import { type Arguments, UsageError } from "./flags.js";
import { loadProgram, PROGRAM_FLAGS } from "./program.js";
import { sampleLines, simulatedLines } from "./stan-csv.js";
import { printSummary, rowFilter, TABLE_FLAGS } from "./table.js";

const FLAGS = {
  ...PROGRAM_FLAGS,
  output: {
    value: "FILE",
    help: "Each chain gets this file with its number: out.csv gives out_1.csv. Default: the program's name.",
  },
  chains: { value: "N", help: "Default 4." },
  samples: { value: "N", help: "Draws to keep from each chain. Default 1000." },
  warmup: { value: "N", help: "Iterations that tune each chain. Default: as many as it needs." },
  thin: { value: "N", help: "Keep one iteration in this many. Default: 1, or more if chains mix slowly." },
  "target-acceptance": {
    value: "P",
    help: "Stan's adapt_delta. Raise it toward 0.99 to remove divergences.",
  },
  "max-depth": { value: "N", help: "Stan's max_treedepth. Default 10." },
  metric: { value: "KIND", help: "auto, diagonal, dense, low-rank or unit. Default auto." },
  threads: { value: "N", help: "Default: one for each core. The draws do not depend on it." },
  checkpoint: {
    value: "FILE",
    help: "Save the run here each minute and on Ctrl-C, and go on from it. Needs --seed.",
  },
  ...TABLE_FLAGS,
  quiet: { help: "Show no progress." },
};

/** Runs to the end, or until Ctrl-C. */
async function finish<Result>(args: Arguments, run: Run<Result>, threads: number): Promise<Result> {
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  process.once("SIGINT", interrupt);
  const path = args.text("checkpoint");
  const executor = threads > 1 ? workerPool({ size: threads }) : undefined;
  const options: FinishOptions = {
    signal: interruption.signal,
    onProgress: args.has("quiet") ? undefined : progressBar(),
    executor,
  };
  try {
    return await (path ? finishWithCheckpoints(run, { ...options, path }) : run.finish(options));
  } finally {
    process.off("SIGINT", interrupt);
    await executor?.close();
  }
}

export const SAMPLE: Command = {
  files: "MODEL.stan",
  purpose: "Draws from a program's posterior by NUTS, prints a summary, and writes CmdStan's CSV files.",
  flags: FLAGS,
  async run(args) {
    const settings = {
      chains: args.whole("chains", 1) ?? 4,
      samples: args.whole("samples", 1) ?? 1000,
      warmup: args.whole("warmup", 0),
      thin: args.whole("thin", 1),
      targetAcceptance: args.number("target-acceptance", (p) => p > 0 && p < 1, "between 0 and 1"),
      maxDepth: args.whole("max-depth", 1) ?? 10,
      metric: args.oneOf("metric", ["auto", "diagonal", "dense", "low-rank", "unit"]),
    };
    const threads = Math.min(args.whole("threads", 1) ?? availableParallelism(), settings.chains);
    const checkpoint = args.text("checkpoint");
    if (checkpoint && !args.has("seed"))
      throw new UsageError("--checkpoint needs --seed, so that the same command goes on with the same run.");

    const program = await loadProgram(args);
    const { target, seed, initial } = program;
    const stem = args.text("output")?.replace(/\.csv$/, "") ?? program.name;
    const files = Array.from({ length: settings.chains }, (_, chain) => `${stem}_${chain + 1}.csv`);
    // Mistakes are found now, and not after a long run.
    rowFilter(args, target.names);
    for (const file of files) prepareOutput(file, program.inputs);

    let fit: Draws;
    if (target.dimension === 0) {
      fit = target.priorPredictive({ samples: settings.chains * settings.samples, seed });
      for (const [chain, file] of files.entries())
        writeLines(file, simulatedLines(program, fit, chain, settings.samples));
    } else {
      const resume = checkpoint ? readCheckpoint(checkpoint) : undefined;
      const run = nuts.start({ target, initial, seed, resume, ...settings });
      const chains = await finish(args, run, program.prints ? 1 : threads);
      for (const [chain, file] of files.entries())
        writeLines(file, sampleLines(program, chains, chain, settings));
      fit = chains;
    }
    printSummary(args, fit);
    console.error(`Wrote ${files.length > 1 ? `${files[0]} to ` : ""}${files.at(-1)}, with seed ${seed}.`);
    return fit.warnings;
  },
};
