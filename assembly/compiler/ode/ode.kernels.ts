// The solver of differential equations, which is instantiated for each compiled slope. @wasmOnly @unwrapped
export { solveSystem } from "./integrate";
