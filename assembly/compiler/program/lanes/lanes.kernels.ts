// The kernels that a program imports when it runs across lanes. @wasmOnly @unwrapped
export { densityLanes, drawLanes, laplaceLanes, normalLanes, openUniformLanes, uniformLanes } from "./draws";
export { fillElements, joinLanes, splitLanes } from "./lists";
