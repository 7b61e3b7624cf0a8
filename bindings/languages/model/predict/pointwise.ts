// The log likelihood of each of a model's observations under each draw, which cross-validation needs.
import { CompiledFunction } from "../../../compiler/compiled-function.js";
import { concat } from "../../../compiler/graph/arrange.js";
import { copyOf } from "../../../compiler/graph/compound.js";
import { interpreter } from "../../../compiler/graph/interpret.js";
import { type Node, reachable } from "../../../compiler/graph/node.js";
import { withComplements } from "../../../compiler/passes/complements.js";
import { narrowed } from "../../../compiler/passes/narrow.js";
import { FermiacError, invalid, show, type Warning } from "../../../core/errors.js";
import { suggestion } from "../../../core/suggest.js";
import type { Draws } from "../../../results/draws.js";
import type { PointwiseLikelihood } from "../../../results/pointwise.js";
import { countRows } from "../../../results/table.js";
import { modelError } from "../expression/tensor.js";
import { elementNames, ModelSpace } from "../trace/space.js";
import type { Trace } from "../trace/trace.js";
import { pointReader } from "./fitted-points.js";
import { observedValues } from "./predictive.js";
import { fittedTrace, otherLevelsWarnings } from "./same-model.js";

/** Two models whose log densities agree to this share are taken to be one. */
const SAME_DENSITY = 1e-9;

/** The positions of the chosen observations, in the model's order. */
function choose(where: string, { observations }: Trace, chosen: unknown): number[] {
  const known = observations.map(({ name }) => name);
  const names = chosen === undefined ? known : [chosen].flat();
  if (names.length === 0) throw invalid(where, "observations", chosen, "a name, or an array of names");
  for (const name of names) {
    if (known.includes(name as string)) continue;
    const message = `${where}: the model has no observation ${show(name)}.${suggestion(String(name), known)} Its observations are ${show(known)}.`;
    throw new FermiacError("unknown-name", message);
  }
  const wanted = new Set(names);
  return known.flatMap((name, k) => (wanted.has(name) ? [k] : []));
}

function logDensityAt({ priorTerms, likelihoodTerms }: Trace, point: Float64Array): number {
  const terms = interpreter([...priorTerms, ...likelihoodTerms])(point);
  return terms.reduce((total, values) => values.reduce((a, b) => a + b, total), 0);
}

/** Leaving an observation out makes sense only if the draws were fitted to it, so other data are a mismatch here. */
function otherPosteriorWarnings(where: string, trace: Trace, draws: Draws, row: number): Warning[] {
  const fitted = fittedTrace(draws);
  if (!fitted || fitted === trace) return otherLevelsWarnings(trace, draws);
  const [own, theirs] = [trace, fitted].map((each) =>
    logDensityAt(each, pointReader(where, new ModelSpace(each), draws)(row)),
  );
  if (Math.abs(own - theirs) <= SAME_DENSITY * (1 + Math.abs(own))) return [];
  const message =
    "The draws are from another model, or from other data, so leaving these observations out means nothing. Pass the target that was sampled.";
  return [{ code: "mismatched-draws", message }];
}

function addedTermWarnings({ addedAt = [] }: Trace): Warning[] {
  const message =
    "The terms of m.addLogDensity are never left out, and are not in the score. If they hold data, such as censored times, track each one's log likelihood and pass its name as logLikelihood. If not, name the observations to silence this.";
  return addedAt.length > 0 ? [{ code: "added-terms", message }] : [];
}

function joined(parts: readonly (Float64Array | undefined)[]): Float64Array | undefined {
  if (parts.includes(undefined)) return undefined;
  return Float64Array.from((parts as Float64Array[]).flatMap((part) => Array.from(part)));
}

/** Those of the observations that are `chosen` by name, or of all. It is undefined if the model has none. */
export function pointwiseLikelihood(
  where: string,
  space: ModelSpace,
  draws: Draws,
  chosen: unknown,
): PointwiseLikelihood | undefined {
  const { trace } = space;
  const { observations, notes, input } = trace;
  if (observations.length === 0 && chosen === undefined) return undefined;
  if (!notes) throw modelError(where, "this model was rebuilt from its graph. Pass the one that model made.");
  const positions = choose(where, trace, chosen);
  const observed = positions.map((k) => notes.observed[k]);
  const all = concat(copyOf(observed.map((each) => each.logDensities?.() as Node)));

  const samples = countRows(draws.table);
  const weights = draws.drawWeights;
  const pointAt = pointReader(where, space, draws);
  const points = new Float64Array(samples * input.length);
  // A draw with no weight may be outside the support.
  for (let row = 0; row < samples; row++)
    if (weights?.[row] !== 0) points.set(pointAt(row), row * input.length);

  return {
    names: positions.flatMap((k) =>
      elementNames({ name: observations[k].name, shape: notes.observed[k].batch }),
    ),
    observed: joined(observed.map(observedValues)),
    warnings: [
      ...otherPosteriorWarnings(where, trace, draws, weights?.findIndex(Boolean) ?? 0),
      ...(chosen === undefined ? addedTermWarnings(trace) : []),
    ],
    fill(first, count, out): void {
      // Each block has a graph of its own, so that what it adds is freed with it.
      const [block] = withComplements([narrowed(copyOf([all])[0], first, count)]);
      if (!reachable([block]).some(({ op }) => op === "input")) {
        const [values] = interpreter([block])(points);
        for (let row = 0; row < samples; row++) out.set(values, row * count);
        return;
      }
      const compiled = new CompiledFunction(block);
      compiled.mapRows(points, input.length, out, count, samples);
      compiled.release();
    },
  };
}
