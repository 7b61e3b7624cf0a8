// Turns the editor's text into a model, and finds the line that an error comes from.
import { type Model, type ModelBuilder, model } from "fermiac";
import { messageOf } from "../shared/dom.js";

/** `new Function` writes this many lines of its own above the body. */
const HEADER_LINES = 2;
/** A frame of a function made from text, in Chromium and in Firefox. */
const OWN_FRAME = /(?:<anonymous>|> Function):(\d+):\d+/;

/** A syntax error's stack does not hold its position, but the event that reports it does. */
function reportedLine(error: unknown): number {
  let line = Number.NaN;
  const listen = (event: ErrorEvent): void => {
    event.preventDefault();
    line = event.lineno;
  };
  addEventListener("error", listen, { once: true });
  reportError(error);
  return line;
}

function located(error: unknown, line: number, code: string): Error {
  const inBody = Math.min(line - HEADER_LINES, code.trimEnd().split("\n").length);
  return Object.assign(new Error(messageOf(error)), { line: inBody >= 1 ? inBody : undefined });
}

/** Runs the visitor's own code, so it belongs in a worker. */
export function compile(code: string): Model {
  let declare: (m: ModelBuilder) => void;
  try {
    declare = new Function("m", `"use strict"; ${code}`) as typeof declare;
  } catch (error) {
    throw located(error, reportedLine(error), code);
  }
  // Chromium keeps ten frames, which may all be the library's.
  Object.assign(Error, { stackTraceLimit: 100 });
  try {
    return model(declare);
  } catch (error) {
    throw located(error, Number(OWN_FRAME.exec((error as Error | null)?.stack ?? "")?.[1]), code);
  }
}
