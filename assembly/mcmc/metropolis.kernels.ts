export { conditionalSteps, independenceSteps } from "./hastings";
export { drawWalkNoise, randomWalk } from "./random-walk";
export { refitSteps } from "./walk-adaptation";
export { exploreAxes, tuneWalk } from "./walk-warm-up";
