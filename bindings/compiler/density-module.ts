// Compiles a log density and its gradient. The fast code checks its own results, and where one is not finite the work
// is done again: first with a guarded gradient (derivatives.ts), then without underflow (rescale.ts) too. That code
// takes no shortcuts (shortcuts.ts).
import { CarefulRoutine, checkOf, unlessTooLarge } from "./careful-routine.js";
import { blockEntry, type EntryPoint, gradientEntry, pointEntry } from "./emit/entry-points.js";
import { CompiledModule, type Fallback } from "./emit/module.js";
import type { Routine } from "./emit/routine.js";
import { add } from "./graph/algebra.js";
import { copyOf } from "./graph/compound.js";
import type { Node } from "./graph/node.js";
import { withComplements } from "./passes/complements.js";
import { differentiate } from "./passes/differentiate.js";
import { rescaled } from "./passes/rescale.js";
import { splitShortcuts } from "./passes/shortcuts.js";
import { totalsOf } from "./passes/simplify.js";
import { rejectingFailures } from "./passes/solvers.js";
import { Underflow } from "./passes/underflow.js";

function addAll({ graph }: Node, scalars: readonly Node[]): Node {
  return scalars.reduce((total, scalar) => add(total, scalar), graph.constant(0));
}

/** Writes the guarded gradient. The result is finite only if that is. */
function guardedGradient(input: Node, terms: readonly Node[]): Routine {
  const output = differentiate(addAll(input, totalsOf(terms)), input, true);
  return { result: checkOf(output), output };
}

export class DensityModule extends CompiledModule {
  readonly #guarded: CarefulRoutine;
  /** These are absent if rescaling would change nothing. */
  readonly #rescaled: Record<"value" | "gradient", CarefulRoutine> | undefined;

  /** The log density at the point `input` is the sum of every value of every term. */
  static of(input: Node, terms: readonly Node[], block = blockEntry): DensityModule {
    const rewritten = unlessTooLarge(() => new DensityModule(input, withComplements(terms), block));
    if (rewritten) return rewritten;
    // Complements add operations, and the graph may fit without them.
    const [x, ...copies] = copyOf([input, ...terms]);
    return new DensityModule(x, copies, block);
  }

  private constructor(input: Node, terms: readonly Node[], block: EntryPoint) {
    const { accurate, fast, guards } = splitShortcuts(terms);
    const roots = [input, ...accurate];
    const underflow = new Underflow(fast);
    const underflows = underflow.atRisk();
    const atRisk = underflows.map((risk, k) => risk || fast[k] !== terms[k]);
    const rescales = atRisk.includes(true);
    const totals = totalsOf(underflows.includes(true) ? underflow.flushed() : underflow.roots);
    const total = addAll(input, [...totals, ...guards]);
    const gradient = differentiate(total, input);
    const unlessFailed = rejectingFailures(totals);
    const result = unlessFailed(total);
    // Nothing can mend a term that is not at risk, so a point that breaks a hard constraint costs no second try.
    const safe = totals.filter((_, k) => !atRisk[k]);
    const settled = unlessFailed(addAll(input, safe));
    super([
      { result, check: rescales ? result : undefined, settled, entries: [pointEntry, block] },
      {
        result,
        output: gradient,
        check: checkOf(gradient, rescales ? result : undefined),
        settled,
        entries: [gradientEntry],
      },
    ]);
    this.#guarded = new CarefulRoutine(roots, ([x, ...copies]) => guardedGradient(x, copies));
    if (!rescales) return;
    this.#rescaled = {
      value: new CarefulRoutine(roots, ([x, ...copies]) => ({
        result: addAll(x, totalsOf(rescaled(copies))),
      })),
      gradient: new CarefulRoutine(roots, ([x, ...copies]) => guardedGradient(x, rescaled(copies))),
    };
  }

  readonly fallback: Fallback = (point, gradient, fast) => {
    if (Number.isFinite(fast)) {
      if (gradient && !Number.isFinite(this.#guarded.run(point, gradient)))
        this.#rescaled?.gradient.run(point, gradient);
      return fast;
    }
    const value = this.#rescaled?.value.run(point, 0) ?? fast;
    if (!Number.isFinite(value)) return Number.isNaN(value) ? fast : value;
    if (gradient) this.#rescaled?.gradient.run(point, gradient);
    return value;
  };

  override release(): void {
    super.release();
    for (const routine of [this.#guarded, ...Object.values(this.#rescaled ?? {})]) routine.release();
  }
}
