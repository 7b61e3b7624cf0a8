// A quick part of `npm run calibrate`: for each kind of method, an easy problem and some hard ones.
import { expect, test } from "vitest";
import { badRuns } from "../../calibration/report.js";
import { runPair, tally } from "../../calibration/score.js";
import { select } from "../../calibration/suite.js";
import { seeds } from "../support/seeds.js";

// A method on the bar fails a check once in 1,000 times. One whose errors are normal and rightly stated fails a
// row about once in 1,000,000.
const LEVEL = 0.001;

const QUICK = {
  "smooth-box-3": ["integrate/tolerance"],
  "normal-tail": ["integrate/sobol"],
  "late-failure": ["integrate/sobol/tolerance"],
  "gaussian-peak-6": ["integrate/plain"],
  "gamma-kernel": ["rejectionSample", "importanceSample"],
  "light-proposal-t": ["importanceSample"],
  "two-regions": ["adaptiveImportanceSample"],
  "log-normal-mean": ["metropolis/until"],
  "narrow-mode-2": ["parallelTempering"],
  "change-point": ["gibbs"],
  coin: ["annealedImportanceSample", "gelfandDey", "smc/callback"],
  "draws-of-other-data": ["bridgeSample"],
  "calendar-years": ["nuts", "hmc", "slice/model", "bridgeSample"],
  "michaelis-menten": ["smc/model"],
  "river-level-shift": ["filterSeries"],
  "rare-disease": ["net.query/default"],
  "trend-least-squares": ["anneal"],
  "dose-response": ["optimize"],
};

const chosen = Object.entries(QUICK).flatMap(([problem, method]) => select({ problem: [problem], method }));

test.each(chosen)("$method meets the bar on $problem", (pair) => {
  const outcome = runPair(pair, seeds(30));
  const missed = tally(pair.recommended, outcome, LEVEL).filter(({ misses }) => misses.length > 0);
  expect(missed, badRuns(outcome).join("\n")).toEqual([]);
});
