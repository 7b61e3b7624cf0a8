import { spawn } from "node:child_process";
import { once } from "node:events";

/** Starts Node in the repository, where it can import the package by name. */
export function startNode(args: string[], env = {}) {
  const child = spawn(process.execPath, args, { env: { ...process.env, ...env } });
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => {
      output += text;
    });
  const ended = once(child, "close").then(([code, signal]) => ({ code, signal, output }));
  return {
    child,
    ended,
    /** Resolves once it has printed something. */
    spoken: () =>
      Promise.race([once(child.stdout, "data"), ended.then(() => Promise.reject(new Error(output)))]),
  };
}

export const startScript = (source: string) => startNode(["--input-type=module", "-e", source]);
