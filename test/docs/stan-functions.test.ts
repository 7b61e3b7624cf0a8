import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { functionsPage, PAGE } from "../../scripts/stan-functions.js";

test("the list of Stan's functions is what `npm run stan:functions` writes", async () => {
  expect(readFileSync(PAGE, "utf8")).toBe(await functionsPage());
});
