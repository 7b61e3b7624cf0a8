// What is raced: the reference posteriors, and a logistic regression on synthetic data.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Model } from "fermiac";
import { type LogisticData, logisticData, logisticRegression, posteriors } from "../posteriors/index.js";

export interface Case {
  /** Also the name of its Stan program. */
  name: string;
  data(): unknown;
  build(data: unknown): Model;
  /** Fermiac's name for each of Stan's parameters whose ESS counts. */
  parameters: Record<string, string>;
}

const folder = resolve(process.env.FERMIAC_REFERENCE_DATA ?? "../shared/data", "posteriors");
const [ROWS, COLUMNS] = [3000, 10];

export const cases: Case[] = [
  ...Object.entries(posteriors).map(([key, posterior]) => ({
    ...posterior,
    name: key.split("-")[0],
    data: (): unknown => JSON.parse(readFileSync(resolve(folder, key, "data.json"), "utf8")),
  })),
  {
    name: "logistic",
    data: () => ({ ...logisticData(ROWS, COLUMNS), prior_scale: 2.5 }),
    build: (data) => logisticRegression(data as LogisticData),
    parameters: Object.fromEntries(
      Array.from({ length: COLUMNS }, (_, i) => [`beta[${i + 1}]`, `beta[${i}]`]),
    ),
  },
];
