// Turns every `assembly/**/<name>.kernels.ts` into `build/kernels/<name>.ts`, compiling only what changed.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, relative } from "node:path";
import { MAX_MODULES, STATIC_BYTES_PER_MODULE, STATIC_START } from "../../assembly/memory/layout.js";
import { type CompiledModule, compile } from "./compile.js";
import { wrappersFor } from "./wrappers.js";

const SUFFIX = ".kernels.ts";
const OUTPUT = "build/kernels";
const CACHE = "node_modules/.cache/fermiac";
const TOOLCHAIN = [
  "scripts/build/compile.ts",
  "scripts/build/constant-pool.ts",
  "node_modules/assemblyscript/package.json",
];

function fingerprint(sources: string[], memoryBase: number): string {
  const hash = createHash("sha256").update(`${memoryBase}`);
  for (const path of [...TOOLCHAIN, ...sources])
    hash.update(existsSync(path) ? readFileSync(path) : "missing");
  return hash.digest("hex");
}

/** Results are kept by the hash of their sources, so going back to an earlier commit compiles nothing. */
async function compileIfChanged(entry: string, memoryBase: number): Promise<CompiledModule> {
  const folder = `${CACHE}/${basename(entry, SUFFIX)}`;
  const pathFor = (sources: string[]): string => `${folder}/${fingerprint(sources, memoryBase)}.json`;
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(folder).filter((file) => file.endsWith(".json"))) {
    const cached: CompiledModule = JSON.parse(readFileSync(`${folder}/${name}`, "utf8"));
    if (`${folder}/${name}` === pathFor(cached.sources)) return cached;
  }
  const compiled = await compile(entry, memoryBase);
  const sources = compiled.sources.map((path) => relative(".", path));
  // Another build may be reading the folder.
  const draft = `${folder}/${process.pid}.draft`;
  writeFileSync(draft, JSON.stringify({ ...compiled, sources }));
  renameSync(draft, pathFor(sources));
  return compiled;
}

/** A module's place in memory follows from its name, so adding one seldom recompiles the others. */
function assignSlots(names: string[]): number[] {
  if (names.length > MAX_MODULES) throw new Error("Too many kernel modules. Raise MAX_MODULES.");
  const slots: number[] = [];
  for (const name of names) {
    let slot = createHash("sha256").update(name).digest().readUInt16LE() % MAX_MODULES;
    while (slots.includes(slot)) slot = (slot + 1) % MAX_MODULES;
    slots.push(slot);
  }
  return slots;
}

export async function buildKernels(): Promise<void> {
  mkdirSync(OUTPUT, { recursive: true });
  const entries = readdirSync("assembly", { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(SUFFIX))
    .map((path) => `assembly/${path.replaceAll("\\", "/")}`)
    .sort();
  const names = entries.map((entry) => basename(entry, SUFFIX));
  const slots = assignSlots(names);

  for (const [index, entry] of entries.entries()) {
    const compiled = await compileIfChanged(entry, STATIC_START + slots[index] * STATIC_BYTES_PER_MODULE);
    const hasPlainTwin = !readFileSync(entry, "utf8").includes("@wasmOnly");
    writeFileSync(`${OUTPUT}/${names[index]}.ts`, wrappersFor(entry, compiled, hasPlainTwin));
  }
  const imports = names.map((name, index) => `import { kernelModule as m${index} } from "./${name}.js";\n`);
  const list = names.map((_, index) => `m${index}`).join(", ");
  writeFileSync(`${OUTPUT}/all.ts`, `${imports.join("")}export const kernelModules = [${list}];\n`);
}
