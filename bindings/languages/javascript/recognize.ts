// Recognises Fermiac's own functions among those that a compiled function uses.
import { LIBRARY_FUNCTIONS } from "./library-prelude.js";
import { familyNamed } from "./parameters.js";

/** The factories that have neither a family of one variable nor a function in the prelude. */
const OTHER_FACTORIES = [
  "empirical",
  "locationScale",
  "metalog",
  "multivariateStudentT",
  "product",
  "truncated",
];

/** The build starts each public function with a check for extra arguments, as in `checkExtra("normal(mean, sd)", ...)`. */
const CHECK = /[\w$)]\(\s*(["'`])(\w+)\([\w, ]+\)\1\s*,/;

/**
 * The name that Fermiac exports a function under, if it is a factory or a reduction. Each build has its own copy, and a
 * minifier may have renamed it, so it is known by the call that it quotes. The comparison with the user's function
 * would find a false match.
 */
export function exportedName(fn: object): string | undefined {
  const name = CHECK.exec(Function.prototype.toString.call(fn))?.[2] ?? "";
  const isKnown =
    familyNamed(name) || Object.hasOwn(LIBRARY_FUNCTIONS, name) || OTHER_FACTORIES.includes(name);
  return isKnown ? name : undefined;
}
