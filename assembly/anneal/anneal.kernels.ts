export { annealAxes, probeAxes, resizeSteps } from "./axes";
