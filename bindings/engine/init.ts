import { kernelModules } from "#kernels/all";
import { tableSize } from "./density-table.js";
import { memoryBytes } from "./memory.js";
import { loadAsync, usesWasm } from "./modules.js";
import { trampolineImports } from "./trampolines.js";

/**
 * Compiles the kernels in the background. Optional: they otherwise compile on first use, which only some older
 * browsers refuse.
 */
export async function init(): Promise<void> {
  if (WITH_WASM && usesWasm()) {
    await Promise.all(kernelModules.map((module) => loadAsync(module, trampolineImports)));
  }
}

/** Which engine is in use, and what it holds. */
export interface EngineInfo {
  /** `"plain"` from `fermiac/plain`, and wherever WebAssembly is missing or forbidden. */
  engine: "wasm" | "plain";
  /** The size of the WebAssembly memory. */
  memoryBytes: number;
  /** How many ids the density table has ever needed at once. */
  tableSize: number;
}

/** Reports which engine is in use, and what it holds. */
export function engineInfo(): EngineInfo {
  return { engine: usesWasm() ? "wasm" : "plain", memoryBytes: memoryBytes(), tableSize: tableSize() };
}
