import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { Consumer, firstExample } from "./consumer.js";

test("installed from a git URL, the last commit builds itself and runs the README's first example", {
  timeout: 900_000,
}, () => {
  const consumer = new Consumer();
  onTestFinished(() => consumer.remove());
  const commit = execFileSync("git", ["rev-parse", "HEAD"], { encoding: "utf8" }).trim();
  consumer.install(`git+${pathToFileURL(".")}#${commit}`);
  consumer.write({ "example.mjs": firstExample });
  const here = execFileSync(process.execPath, ["--input-type=module", "-e", firstExample], {
    encoding: "utf8",
  });
  expect(here).toMatch(/\d/);
  expect(consumer.run("node", "example.mjs")).toBe(here);
});
