// A private redis-server on a loopback port.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";

/** A loopback port that was open a moment ago, and now has nothing on it. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Starts a Redis that saves nothing. It needs redis-server on the PATH. */
export async function startRedis(): Promise<{ port: number; stop(): Promise<void> }> {
  const port = await freePort();
  const flags = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", "--appendonly", "no"];
  const server = spawn("redis-server", flags, { cwd: tmpdir(), stdio: ["ignore", "pipe", "inherit"] });
  const kill = () => server.kill("SIGKILL");
  const closed = new Promise((resolve) => server.on("close", resolve));
  process.on("exit", kill);
  await new Promise<void>((resolve, reject) => {
    let log = "";
    server.stdout.on("data", (text) => {
      log += text;
      if (log.includes("Ready to accept connections")) resolve();
    });
    server.on("error", (cause) =>
      reject(new Error("redis-server could not be started. Install it.", { cause })),
    );
    closed.then(() => reject(new Error(`redis-server stopped:\n${log}`)));
  });
  return {
    port,
    async stop() {
      process.off("exit", kill);
      kill();
      await closed;
    },
  };
}
