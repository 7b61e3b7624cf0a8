import * as wasm from "fermiac";
import * as plain from "fermiac/plain";
import { describe } from "vitest";

export { plain, wasm };

/** Runs one suite on each engine. */
export function onBothEngines(title: string, suite: (F: typeof wasm) => void) {
  describe(`${title} (wasm)`, () => suite(wasm));
  describe(`${title} (plain)`, () => suite(plain as unknown as typeof wasm));
}
