// Builds dist/: kernels to WebAssembly, their wrappers and the ES modules. Unless --no-types is given, it goes on
// to the declarations and the other forms that the package ships in.
import { bundle } from "./build/bundle.js";
import { emitDistributionFiles } from "./build/distribution-files.js";
import { buildKernels } from "./build/kernels.js";

await buildKernels();
await bundle();
if (!process.argv.includes("--no-types")) {
  const { emitDeclarations } = await import("./build/declarations.js");
  await emitDeclarations();
  await emitDistributionFiles();
}
