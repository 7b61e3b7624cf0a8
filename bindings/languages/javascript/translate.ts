// Translates a JavaScript function to a program. The kinds of its arguments are found from what it does with them, and
// their lengths are not needed until it is given to a method.
import { translateBody } from "./calls.js";
import type { Kind, Translation } from "./layout.js";
import { usesRemedy } from "./missing.js";
import { toNumber } from "./operators.js";
import type { Varying } from "./outline.js";
import { SOME_THAT_STOPS } from "./prelude.js";
import { MissingVariable, Refusal, Restart, refuse } from "./refusal.js";
import type { Source } from "./source.js";
import { Translator } from "./translator.js";
import { BOOLEAN, describe, NULLISH, NUMBER, type Shape, STRING, scalarType, Type } from "./types.js";
import { type Outside, outsideVariables } from "./uses.js";

const MAX_DEPTH = 16;

function kindOf({ shape }: Type, depth = 0): Kind {
  if (depth > MAX_DEPTH) refuse("An argument cannot hold itself.");
  if (shape?.kind === "array") return { element: kindOf(shape.element, depth + 1) };
  if (shape?.kind !== "record") return shape && "number";
  return { fields: Array.from(shape.fields, ([name, type]) => [name, kindOf(type, depth + 1)]) };
}

/** What a function returns in words, unless that is a number or an array of them. */
function badResultOf(shape: Shape | undefined): string | undefined {
  const inner = shape?.kind === "array" ? shape.element.shape : shape;
  if (!inner || (inner.kind === "scalar" && !(inner.holds & (STRING | (inner === shape ? 0 : NULLISH)))))
    return undefined;
  return inner === shape ? describe(inner) : `an array that holds ${describe(inner)}`;
}

function fieldsOf(shape: Shape | undefined): Translation["fields"] {
  if (shape?.kind !== "record") return undefined;
  const holds = (type: Type): number => (type.shape?.kind === "scalar" ? type.shape.holds : 0);
  if ([...shape.fields.values()].some((type) => badResultOf(type.shape) || holds(type) & NULLISH))
    return undefined;
  return Array.from(shape.fields, ([name, type]) => ({
    name,
    isArray: type.programType === "array",
    isBoolean: holds(type) === BOOLEAN,
  }));
}

function attempt(t: Translator, fn: object, markers: readonly Varying[]): Translation {
  const { w } = t;
  const closure = t.closureOf(fn);
  w.functions.length = 1;
  const input = w.use(
    w.variable("the input", new Type({ kind: "array", storage: "Float64Array", element: new Type() })),
  );
  // A parameter with a default is taken to be one that no method passes.
  const passed = closure.node.params.findIndex(
    ({ type }) => type === "AssignmentPattern" || type === "RestElement",
  );
  const args = closure.node.params
    .slice(0, passed < 0 ? undefined : Math.max(passed, 1))
    .map(() => w.variable("an argument"));
  for (const marker of markers) {
    const element = scalarType(NUMBER);
    const { storage } = marker;
    t.varying.set(
      marker,
      w.variable("a constant", storage ? new Type({ kind: "array", storage, element }) : element),
    );
  }
  const result = new Type();
  const [body] = w.capture(() =>
    translateBody(t, closure, args, (given) => {
      const value = w.toRuntime(given);
      const { shape } = value.type;
      result.accept(value.type);
      w.emit({
        kind: "return",
        value: shape?.kind === "scalar" && shape.holds & NULLISH ? toNumber(w, value) : value.expression,
      });
    }),
  );
  w.functions[0] = {
    name: closure.scope.source.name as string,
    parameters: [input],
    returns: result.programType,
    body,
  };
  if (t.draws && t.counts && !t.marked.has(SOME_THAT_STOPS)) throw new Restart(SOME_THAT_STOPS);
  const parameters = [...args, ...t.varying.values()].map((arg) => ({
    variable: w.use(arg),
    kind: kindOf(arg.type),
  }));
  const program = w.finish();
  const { draws, distributions } = t;
  const { shape } = result;
  return {
    program,
    parameters,
    badResult: badResultOf(shape),
    fields: fieldsOf(shape),
    draws,
    distributions,
  };
}

/** Throws a `Refusal` if the function cannot be compiled. `sources` gains the source of each function that it reads. */
function translate(
  fn: object,
  outside: Outside,
  sources: Map<object, Source>,
  markers: readonly Varying[],
): Translation {
  for (const marked = new Set<object>(); ; ) {
    try {
      return attempt(new Translator(outside, sources, marked), fn, markers);
    } catch (error) {
      if (!(error instanceof Restart)) throw error;
      marked.add(error.node);
    }
  }
}

/** As `translate`, for the variables that `uses` names. `values` is what it returned, and any `markers` in them become its last parameters. */
export function translateWith(
  fn: { readonly name: string },
  uses: (() => object) | undefined,
  values: Record<string, unknown>,
  markers: readonly Varying[] = [],
): Translation {
  const sources = new Map<object, Source>();
  try {
    return translate(fn, outsideVariables(uses, values), sources, markers);
  } catch (error) {
    if (!(error instanceof MissingVariable)) throw error;
    const remedy = usesRemedy(fn.name || "f", error.name, sources.values(), Object.keys(values));
    throw Object.assign(new Refusal(`${error.reason} ${remedy}`), { place: error.place });
  }
}
