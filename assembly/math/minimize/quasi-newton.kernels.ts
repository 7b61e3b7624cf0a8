export { startDescent } from "./descent";
export { descendLocally } from "./local-descent";
export { descend } from "./quasi-newton";
