/// <reference types="node" />
// Reads and writes the command's files, with errors that say which file and why.
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { getSystemErrorMap } from "node:util";

function fileError(action: string, cause: unknown): Error {
  const { errno, message } = cause as NodeJS.ErrnoException;
  return new Error(`Could not ${action}: ${getSystemErrorMap().get(errno ?? 0)?.[1] ?? message}.`, { cause });
}

export function readBytes(what: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    throw fileError(`read the ${what} ${path}`, cause);
  }
}

export const readText = (what: string, path: string): string =>
  new TextDecoder().decode(readBytes(what, path));

/** Makes the folder of an output, and finds out before a long run whether it can be written. It may not be an input. */
export function prepareOutput(path: string, inputs: readonly string[]): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    accessSync(dirname(path), constants.W_OK);
    if (!existsSync(path)) return;
    if (!statSync(path).isFile()) throw new Error("it is not a file");
    if (inputs.some((input) => existsSync(input) && realpathSync(input) === realpathSync(path)))
      throw new Error("it is an input too");
  } catch (cause) {
    throw fileError(`write ${path}`, cause);
  }
}

/** Lines go to the disk in pieces of about this many characters, since a whole file may not fit in a string. */
const PIECE = 2 ** 20;

/** Replaces a file only once its new lines are all written. */
export function writeLines(path: string, lines: Iterable<string>): void {
  const partial = `${path}.partial`;
  try {
    const descriptor = openSync(partial, "w");
    try {
      let piece = "";
      for (const line of lines) {
        piece += `${line}\n`;
        if (piece.length < PIECE) continue;
        writeFileSync(descriptor, piece);
        piece = "";
      }
      writeFileSync(descriptor, piece);
    } finally {
      closeSync(descriptor);
    }
    renameSync(partial, path);
  } catch (cause) {
    rmSync(partial, { force: true });
    throw fileError(`write ${path}`, cause);
  }
}
