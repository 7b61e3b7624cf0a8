import { FermiacError } from "fermiac";
import { expect } from "vitest";

/** Expects a FermiacError with this code, whose message matches. */
export function expectError(action: () => unknown, code: string, message: RegExp) {
  let caught: unknown;
  try {
    action();
  } catch (error) {
    caught = error;
  }
  expect(caught).toBeInstanceOf(FermiacError);
  expect(caught).toMatchObject({ code, message: expect.stringMatching(message) });
}

export const codesOf = (result: { warnings: readonly { code: string }[] }) =>
  result.warnings.map(({ code }) => code);
