// npm run dieharder -- raw|interleaved [dieharder options]. Feeds generator output to dieharder, which must be on
// the PATH. With no options it runs the whole battery, which takes about an hour.
import { spawn } from "node:child_process";
import { Rng } from "fermiac";

const WORDS_PER_CHUNK = 1 << 16;
const READ_STDIN = ["-g", "200"];

/** Four children of the seed, and three children of each of those. */
function family(root: Rng): Rng[] {
  return root.spawn(4).flatMap((child) => [...child.spawn(3), child]);
}

/** One 64-bit word from each stream in turn. Every chunk reuses one buffer. */
function* chunks(streams: Rng[]): Generator<Uint8Array> {
  const own = new BigUint64Array(WORDS_PER_CHUNK / streams.length);
  const chunk = new BigUint64Array(WORDS_PER_CHUNK);
  for (;;) {
    for (let stream = 0; stream < streams.length; stream++) {
      streams[stream].fillUint64(own);
      for (let i = 0; i < own.length; i++) chunk[i * streams.length + stream] = own[i];
    }
    yield new Uint8Array(chunk.buffer);
  }
}

const [mode, ...options] = process.argv.slice(2);
if (mode !== "raw" && mode !== "interleaved")
  throw new Error("The first argument must be raw or interleaved.");
const dieharder = spawn("dieharder", [...READ_STDIN, ...(options.length > 0 ? options : ["-a"])], {
  stdio: ["pipe", "inherit", "inherit"],
});
dieharder.on("exit", (code) => process.exit(code ?? 1));
// The pipe breaks when dieharder has read enough.
dieharder.stdin.on("error", () => {});
for (const chunk of chunks(mode === "raw" ? [new Rng(1)] : family(new Rng(1)))) {
  if (await new Promise((resolve) => dieharder.stdin.write(chunk, resolve))) break;
}
