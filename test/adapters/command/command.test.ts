// The `fermiac` command, run as a user's shell would run it.
import { spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { nuts } from "fermiac";
import { parseCsv } from "fermiac/csv";
import { stanModel } from "fermiac/stan";
import { afterAll, describe, expect, test } from "vitest";

const { bin, version } = JSON.parse(readFileSync("package.json", "utf8"));
const folder = mkdtempSync(join(tmpdir(), "fermiac-command-"));
afterAll(() => rmSync(folder, { recursive: true }));

const write = (name, text) => writeFileSync(join(folder, name), text);
const read = (name) => readFileSync(join(folder, name), "utf8");

function start(line) {
  const child = spawn(process.execPath, [resolve(bin.fermiac), ...line.split(" ").filter(Boolean)], {
    cwd: folder,
  });
  const output = { out: "", err: "" };
  child.stdout.on("data", (text) => (output.out += text));
  child.stderr.on("data", (text) => (output.err += text));
  return { child, done: new Promise((end) => child.on("close", (code) => end({ code, ...output }))) };
}
const fermiac = (line) => start(line).done;

const COIN = `data { int N; array[N] int<lower=0, upper=1> y; }
parameters { real<lower=0, upper=1> theta; }
model { y ~ bernoulli(theta); }
generated quantities { matrix[2, 2] m = [[theta, 2], [3, 4]]; real chain = normal_rng(0, 1); }`;
const DATA = { N: 10, y: [0, 1, 0, 0, 0, 0, 0, 0, 0, 1] };
write("coin.stan", COIN);
write("coin.json", JSON.stringify(DATA));

test("sample writes the library's draws in CmdStan's layout, and summary reads them back", async () => {
  const { code, out, err } = await fermiac(
    "sample coin.stan --data coin.json --seed 7 --chains 2 --threads 2",
  );
  expect([code, err]).toEqual([
    0,
    expect.stringMatching(/100% done.*\nWrote coin_1.csv to coin_2.csv, with seed 7/),
  ]);
  const files = ["coin_1.csv", "coin_2.csv"].map(read);
  expect(files[0]).toContain(
    "\nlp__,accept_stat__,stepsize__,treedepth__,n_leapfrog__,divergent__,energy__,theta,m.1.1,m.2.1,m.1.2,m.2.2,chain\n",
  );
  const direct = nuts({ target: await stanModel(COIN, DATA, { seed: 7 }), chains: 2, seed: 7 });
  const stored = parseCsv(files, { indicesFromOne: true });
  expect(stored.names).toEqual(direct.names);
  for (const name of direct.names) expect(stored.byChain(name)).toEqual(direct.byChain(name));
  expect([stored.get("m[2,1]")[0], stored.get("m.1.2")[0]]).toEqual([3, 2]);

  const again = await fermiac("summary coin_1.csv coin_2.csv");
  expect(again.out).toBe(out);
  const only = await fermiac("summary coin_1.csv coin_2.csv --only theta");
  expect(only.out.trim().split("\n")).toHaveLength(3);
});

test("optimize gives the maximum likelihood, and with Jacobians the mode of the logit", async () => {
  const thetaIn = (name) => Number(read(name).trim().split("\n").at(-1).split(",")[1]);
  const [plain] = await Promise.all([
    fermiac("optimize coin.stan --data coin.json"),
    fermiac("optimize coin.stan --data coin.json --jacobian --output made/mode.csv"),
  ]);
  // The standard error is the square root of 0.2 × 0.8 / 10.
  expect(plain.out).toMatch(/theta +0\.200000 +0\.1265/);
  expect(thetaIn("coin_mode.csv")).toBeCloseTo(2 / 10, 8);
  expect(thetaIn("made/mode.csv")).toBeCloseTo(3 / 12, 8);
});

test("includes are found beside the program and on the include path, and print is shown", async () => {
  mkdirSync(join(folder, "parts"));
  write("near.stan", "#include <far.stan>\n");
  write("parts/far.stan", "real twice(real x) { return 2 * x; }");
  write(
    "whole.stan",
    `functions {\n#include "near.stan"\n} transformed data { print("four is ", twice(2)); }
    parameters { real x; } model { x ~ normal(0, 1); }`,
  );
  const { code, err } = await fermiac("sample whole.stan --include-path parts --quiet --chains 2");
  expect([code, err]).toEqual([0, expect.stringMatching(/^four is 4\nWrote/)]);
});

test("a program with no parameters is simulated", async () => {
  write("dice.stan", "generated quantities { int roll = categorical_rng(rep_vector(1.0 / 6, 6)); }");
  expect((await fermiac("sample dice.stan --chains 1 --seed 1")).code).toBe(0);
  expect(new Set(parseCsv(read("dice_1.csv")).get("roll"))).toEqual(new Set([1, 2, 3, 4, 5, 6]));
});

test("warnings fail only a strict run", async () => {
  const short = "sample coin.stan --data coin.json --samples 20 --seed 1 --threads 1 --output short";
  const [lenient, strict] = await Promise.all([fermiac(short), fermiac(`${short}2 --strict`)]);
  expect(lenient.out).toContain("Warning (");
  expect([lenient.code, strict.code]).toEqual([0, 3]);
});

test("Ctrl-C leaves a checkpoint and no CSV file", async () => {
  const line =
    "sample coin.stan --data coin.json --chains 1 --thin 1000000 --output endless --checkpoint endless";
  const { child, done } = start(`${line} --seed 3`);
  while (!existsSync(join(folder, "endless")) && child.exitCode === null) await setTimeout(5);
  child.kill("SIGINT");
  expect([(await done).code, existsSync(join(folder, "endless_1.csv"))]).toEqual([130, false]);
  expect(await fermiac(`${line} --seed 4`)).toMatchObject({
    code: 1,
    err: expect.stringContaining("checkpoint"),
  });
});

test("a run goes on from its checkpoint, to the same draws", async () => {
  const options = {
    target: await stanModel(COIN, DATA, { seed: 3 }),
    seed: 3,
    chains: 1,
    samples: 1000,
    maxDepth: 10,
  };
  write("saved", nuts.start(options).step(600).checkpoint());
  const { code } = await fermiac(
    "sample coin.stan --data coin.json --seed 3 --chains 1 --output resumed --checkpoint saved",
  );
  expect(code).toBe(0);
  expect(parseCsv(read("resumed_1.csv")).get("theta")).toEqual(nuts(options).get("theta"));
});

describe.concurrent("the exit code and the message", () => {
  write("typo.stan", "parameters { real x }");
  write("rising.stan", "parameters { real x; } model { target += x; }");
  write("bad.json", '{ "N": 2, "y": [0, 2] }');
  write("start.json", '{ "theta": 1.5 }');
  write("text.csv", "lp__,mu\n1,2\n3,many\n");
  test.each([
    ["--version", 0, version],
    ["--help", 0, "optimize"],
    ["sample --help", 0, "--target-acceptance P"],
    ["", 2, "Give a command"],
    ["sampel coin.stan", 2, 'Did you mean "sample"?'],
    ["sample coin.stan --chain 2", 2, 'Did you mean "--chains"?'],
    ["sample coin.stan --chains two", 2, "--chains must be a whole number from 1, not two"],
    ["sample coin.stan --data --seed 1", 2, "--data needs a value"],
    ["sample coin.stan coin.json", 2, "put --data before it"],
    ["sample coin.stan --checkpoint saved", 2, "needs --seed"],
    ["sample coin.stan --data coin.json --only thetta", 2, 'Did you mean "theta"?'],
    ["sample absent.stan", 1, "Could not read the program absent.stan: no such file"],
    ["sample typo.stan", 1, "Syntax error in 'typo.stan', line 1"],
    ["sample coin.stan --data bad.json", 1, "y[2]"],
    ["sample coin.stan --data coin.json --init start.json", 1, "theta"],
    ["optimize coin.stan --data coin.json --output coin.json", 1, "it is an input too"],
    ["optimize rising.stan", 1, "No mode was found"],
    ["summary text.csv", 1, "fermiac: text.csv"],
  ])("fermiac %s", async (line, expected, message) => {
    const { code, out, err } = await fermiac(line);
    expect([code, expected === 0 ? out : err]).toEqual([expected, expect.stringContaining(message)]);
  });
});
