// The root finder and the quadrature, which are instantiated for each compiled function. @wasmOnly @unwrapped
export { solveForIntegral, solveForRoot } from "./entries";
