export { cumulate, pickIndices, weighProposals } from "./importance";
export { rejectionBlock } from "./rejection";
