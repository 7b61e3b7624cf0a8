// The main entry point: all of the plain library, built on WebAssembly, and what needs WebAssembly.
export * from "./model/index.js";
export * from "./plain/index.js";
export * from "./state-space/index.js";
