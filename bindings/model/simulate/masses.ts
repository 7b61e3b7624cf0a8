import type { Law } from "../distributions/distribution.js";
import type { Node } from "../graph/node.js";

export function knownLogMass(_law: Law, _lower: Node, _upper: Node): Float64Array | undefined {
  return undefined;
}
