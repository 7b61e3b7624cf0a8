// Type-checks the bindings and the portable kernels, then rolls the public declarations up into dist/.
import { execFileSync } from "node:child_process";
import { isAbsolute } from "node:path";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import { entryPoints } from "./entry-points.js";

export async function emitDeclarations(): Promise<void> {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
  const input = Object.fromEntries(
    Object.entries(entryPoints).map(([name, path]) => [name, `build/types/${path.replace(/ts$/, "d.ts")}`]),
  );
  const external = (id: string): boolean =>
    !(id.startsWith(".") || id.startsWith("build/") || isAbsolute(id));
  const plugins = [dts({ compilerOptions: { moduleSuffixes: [".plain", ""] } })];
  const declarations = await rollup({ input, external, plugins });
  await declarations.write({ dir: "dist", chunkFileNames: "types-[hash].d.ts" });
}
