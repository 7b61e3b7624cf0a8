// From a new process to its first normal draw. The times include Node's own start.
import { execFileSync } from "node:child_process";
import { FERMIAC, type Workload } from "../support/workload.js";

const DRAW = "new Rng(1).normal()";
const JSTAT_DRAW = "jStat.normal.sample(0, 1)";

function row(type: "module" | "commonjs", ours: string, theirs: string): Workload {
  const inNewProcess = (script: string) => (): unknown =>
    execFileSync(process.execPath, [`--input-type=${type}`, "--eval", script]);
  return {
    name: `Import to first draw, ${type === "module" ? "ES module" : "CommonJS"}`,
    units: 1,
    nodeOnly: true,
    contenders: () => ({
      [FERMIAC]: inNewProcess(`${ours}; ${DRAW}`),
      jStat: inNewProcess(`${theirs}; ${JSTAT_DRAW}`),
    }),
    goals: { jStat: 1 },
  };
}

export default [
  row("module", 'import { Rng } from "fermiac"', 'import jStat from "jstat"'),
  row("commonjs", 'const { Rng } = require("fermiac")', 'const jStat = require("jstat")'),
];
