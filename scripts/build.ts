// Builds dist/: kernels to WebAssembly, their wrappers, the bundles and, unless --no-types, the declarations.
import { bundle } from "./build/bundle.js";
import { buildKernels } from "./build/kernels.js";

await buildKernels();
await bundle();
if (!process.argv.includes("--no-types")) {
  const { emitDeclarations } = await import("./build/declarations.js");
  await emitDeclarations();
}
