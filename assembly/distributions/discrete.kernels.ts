export { bernoulliBlock, bernoulliFill, bernoulliPoint } from "./bernoulli";
export { binomialBlock, binomialFill, binomialPoint } from "./binomial";
export { categoricalBlock, categoricalFill, categoricalPoint } from "./categorical";
export { negativeBinomialBlock, negativeBinomialFill, negativeBinomialPoint } from "./negative-binomial";
export { poissonBlock, poissonFill, poissonPoint } from "./poisson";
export { uniformIntegerBlock, uniformIntegerFill, uniformIntegerPoint } from "./uniform-integer";
