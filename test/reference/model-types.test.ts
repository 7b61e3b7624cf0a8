import { expect, it } from "vitest";
import { runNode } from "../support/programs.js";

it("has the compiler check a model's columns and levels", async () => {
  expect(
    await runNode(["node_modules/typescript/bin/tsc", "-p", "test/languages/model/fixtures/types"]),
  ).toBe("");
});
