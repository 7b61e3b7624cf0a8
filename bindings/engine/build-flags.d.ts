/** False in the `fermiac/plain` bundle, from which the bundler then drops all WebAssembly. */
declare const WITH_WASM: boolean;
