// npm run bench:stan -- [filter ...] [--seeds n] [--metrics] [--json file [--reuse-stan]]
// A filter is part of a posterior's name. --metrics also runs Fermiac with each kind of metric. --json keeps the
// file's other posteriors, so a table can be made in pieces, and --reuse-stan takes Stan's side from it.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { cases } from "./cases.js";
import { type FermiacSide, FORMAT_VERSION, type Results } from "./results.js";
import { measureStan } from "./stan-side.js";
import { raceTable, variantTable } from "./tables.js";

const VARIANTS = {
  diagonal: { metric: "diagonal" },
  dense: { metric: "dense" },
  "low-rank": { metric: "low-rank" },
  "diagonal, Stan's windows": { metric: "diagonal", adaptation: "draws" },
  "dense, Stan's windows": { metric: "dense", adaptation: "draws" },
};

const { values, positionals: filters } = parseArgs({
  options: {
    seeds: { type: "string", default: "5" },
    metrics: { type: "boolean" },
    json: { type: "string" },
    "reuse-stan": { type: "boolean" },
  },
  allowPositionals: true,
});
const seeds = Number(values.seeds);
if (!(Number.isInteger(seeds) && seeds > 0)) throw new Error("--seeds must be a whole number above 0.");
const chosen = cases.filter(
  ({ name }) => filters.length === 0 || filters.some((part) => name.includes(part)),
);
if (chosen.length === 0)
  throw new Error(`No posterior matches. They are ${cases.map(({ name }) => name).join(", ")}.`);

function savedRaces(path: string | undefined): Results["races"] {
  if (!path || !existsSync(path)) return {};
  const saved: Results = JSON.parse(readFileSync(path, "utf8"));
  if (saved.version !== FORMAT_VERSION) throw new Error(`${path} is not in format ${FORMAT_VERSION}.`);
  return saved.races;
}

function measureFermiac(name: string, options: object): FermiacSide {
  const child = fileURLToPath(new URL("fermiac-side.ts", import.meta.url));
  const command = [...process.execArgv, child, name, `${seeds}`, JSON.stringify(options)];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" }));
}

const machine = { cpu: cpus()[0].model, node: process.version };
const results: Results = { version: FORMAT_VERSION, machine, races: savedRaces(values.json) };
for (const posterior of chosen) {
  const { name } = posterior;
  console.error(`Sampling ${name}.`);
  const saved = values["reuse-stan"] ? results.races[name] : undefined;
  results.races[name] = {
    stan: saved?.stan ?? measureStan(posterior, seeds, "diag_e"),
    stanDense: saved?.stanDense ?? measureStan(posterior, seeds, "dense_e"),
    fermiac: measureFermiac(name, {}),
  };
  if (values.metrics) {
    const variants = Object.entries(VARIANTS).map(([label, options]) => [
      label,
      measureFermiac(name, options),
    ]);
    results.races[name].variants = Object.fromEntries(variants);
  }
  if (values.json) writeFileSync(values.json, `${JSON.stringify(results)}\n`);
}
console.log(`${raceTable(results)}\n${variantTable(results)}`);
