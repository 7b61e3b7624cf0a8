// Fits NIST's sets with ml-levenberg-marquardt and with SciPy's curve_fit, each given exact Jacobians.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { curveOf, type NistSet, parameterDigits, RIGHT_DIGITS, statements } from "./nist.js";

export interface Fit {
  readonly values: ArrayLike<number>;
  readonly ms: number;
}

const BUDGET_MS = 30;
const ITERATIONS = [3, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000];

const tools = createRequire(new URL("../../tools/package.json", import.meta.url));
const { levenbergMarquardt } = await import(pathToFileURL(tools.resolve("ml-levenberg-marquardt")).href);

/** The least time of several calls. */
export function timed(work: () => ArrayLike<number>): Fit {
  let [values, ms]: [ArrayLike<number>, number] = [[], Infinity];
  for (let calls = 0, spent = 0; calls < 2 || spent < BUDGET_MS; calls++) {
    const began = performance.now();
    values = work();
    const took = performance.now() - began;
    [ms, spent] = [Math.min(ms, took), spent + took];
  }
  return { values, ms };
}

const derivativesOf = ({ parameters, formula }: NistSet): string[] =>
  parameters.map((name) => formula.derivative(name));

/** It has no test of convergence, so it is given about the fewest iterations that make it right. */
export function fitByMl(set: NistSet, start: number[]): Fit {
  const derivatives = derivativesOf(set);
  const row = `const x1 = xs1[i], x2 = xs2[i]; ${statements(set, "javascript", derivatives)} return [${derivatives}];`;
  const jacobianFunction = new Function("xs1", "xs2", `return ([${set.parameters}]) => (i) => { ${row} };`)(
    set.x1,
    set.x2,
  );
  const [data, curve] = [{ x: set.y.map((_, i) => i), y: set.y }, curveOf(set)];
  const fitIn = (maxIterations: number): number[] => {
    try {
      return levenbergMarquardt(data, curve, {
        initialValues: start,
        jacobianFunction,
        maxIterations,
        errorTolerance: 0,
      }).parameterValues;
    } catch {
      // It throws when its matrix is singular.
      return start;
    }
  };
  const enough = ITERATIONS.find((count) => parameterDigits(set, fitIn(count)) >= RIGHT_DIGITS);
  return timed(() => fitIn(enough ?? 100));
}

/** Terms that depend on the data alone are computed once, outside the functions. */
function pythonOf(set: NistSet): string {
  const { formula, parameters } = set;
  const derivatives = derivativesOf(set);
  const define = (name: string, results: string[], returned: string): string[] => {
    const { fixed, varying } = formula.code("numpy", results);
    return [
      ...fixed,
      `def ${name}(_, ${parameters}):`,
      ...[...varying, `return ${returned}`].map((line) => `    ${line}`),
    ];
  };
  const columns = derivatives.map((name) => (name === "1" ? "ones" : name));
  return [
    "ones = np.ones(len(y))",
    ...define("curve", [formula.value], formula.value),
    ...define("jacobian", derivatives, `np.array([${columns}])`),
  ].join("\n");
}

/** For each set and start, the fit in each setting. The variable PYTHON names an interpreter that has SciPy. */
export function fitBySciPy(sets: readonly NistSet[]): { version: string; fits: Fit[][] } {
  const problems = sets.map((set) => ({
    x1: set.x1,
    x2: set.x2,
    y: set.y,
    starts: set.starts,
    source: pythonOf(set),
  }));
  const script = fileURLToPath(new URL("curve-fit.py", import.meta.url));
  const { status, stdout, stderr, error } = spawnSync(process.env.PYTHON ?? "python3", [script], {
    input: JSON.stringify(problems),
    encoding: "utf8",
    env: { ...process.env, OPENBLAS_NUM_THREADS: "1" },
  });
  if (status !== 0)
    throw new Error(`SciPy did not run. Set PYTHON to an interpreter that has it.\n${stderr ?? error}`);
  return JSON.parse(stdout);
}
