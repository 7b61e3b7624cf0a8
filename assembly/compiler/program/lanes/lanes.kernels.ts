// The kernels that a program imports when it runs across lanes. @wasmOnly @unwrapped
export {
  densityLanes,
  drawLanes,
  fillNormalLanes,
  fillUniformLanes,
  laplaceLanes,
  normalLanes,
  openUniformLanes,
  uniformLanes,
} from "./draws";
export { fillElements, joinLanes, splitLanes } from "./lists";
