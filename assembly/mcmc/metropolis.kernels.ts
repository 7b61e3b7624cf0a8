export { followSteps } from "./follow-steps";
export { conditionalSteps, independenceSteps } from "./hastings";
export { drawWalkNoise } from "./random-walk";
export { refitSteps } from "./walk-adaptation";
export { exploreAxes, tuneWalk } from "./walk-warm-up";
