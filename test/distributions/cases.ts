// The parameter grid that the accuracy and goodness-of-fit tests share. It reaches every branch of every sampler.
import { readFileSync } from "node:fs";

const fixture = JSON.parse(readFileSync(new URL("./fixtures/univariate.json", import.meta.url), "utf8"));

export const cases = (
  fixture.cases as { name: string; args: unknown[]; moments: unknown[]; rows: unknown[][] }[]
).map(({ name, args, moments, rows }) => ({
  title: `${name}(${JSON.stringify(args).slice(1, -1)})`,
  name,
  args,
  make: (F) => F[name](...args),
  moments: moments.map(Number),
  rows: rows.map((row) => row.map(Number)),
}));
