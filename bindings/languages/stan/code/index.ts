// All that a built-in function is written with.
export * from "./built-in.js";
export * from "./containers.js";
export * from "./scalars.js";
export * from "./writer.js";
