// Takes the log Jacobians out of a model's prior, which leaves a density of the constrained values.
import { neg } from "../../../compiler/graph/algebra.js";
import type { Node } from "../../../compiler/graph/node.js";
import { countJacobianTerms } from "../expression/constraints.js";
import type { Trace } from "./trace.js";

/** @internal Terms that add up to the prior less its log Jacobians. */
export function termsWithoutJacobians({ parameters, priorTerms, jacobianTerms }: Trace): Node[] {
  if (!jacobianTerms) {
    let at = -1;
    return parameters.map(({ constraint }) => {
      at += countJacobianTerms(constraint) + 1;
      return priorTerms[at];
    });
  }
  const terms = [...priorTerms];
  for (const jacobian of jacobianTerms) {
    const at = terms.indexOf(jacobian);
    if (at < 0) terms.push(neg(jacobian));
    else terms.splice(at, 1);
  }
  return terms;
}
