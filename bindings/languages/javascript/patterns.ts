// Declarations and assignments, with destructuring.
import type { AnyNode, Pattern } from "acorn";
import { call } from "./calls.js";
import { expression, keyValue, member } from "./expressions.js";
import { lengthOf, type Place, placeIn, read, write } from "./objects.js";
import { choose, fold, isNullish, withLogOdds } from "./operators.js";
import { refuse } from "./refusal.js";
import type { Binding, Scope } from "./scope.js";
import type { Translator } from "./translator.js";
import type { Value } from "./values.js";

/** A variable, element or field, whose parts have been evaluated once. */
export interface Reference {
  get(): Value;
  set(value: Value): void;
}

export function readBinding({ w }: Translator, name: string, binding: Binding): Value {
  if (binding.value) return binding.value;
  binding.slot ??= w.variable(name);
  w.use(binding.slot);
  return { ...binding.slot, bare: binding.bare };
}

/** With `fixed`, nothing assigns the variable again, so a literal or a value from outside need not be copied. */
function setBinding(t: Translator, name: string, binding: Binding, value: Value, fixed: boolean): void {
  const { w } = t;
  const isFunction = value.kind !== "runtime" && (value.kind !== "host" || typeof value.value === "function");
  const isKnown = value.kind === "runtime" ? value.expression.kind === "number" : true;
  if (binding.value) refuse(`${name} holds a function or a distribution, so it can be assigned only once.`);
  if (!binding.slot && (isFunction || (fixed && isKnown))) binding.value = value;
  else {
    const isNew = fixed && !binding.slot;
    const given = w.toRuntime(isNew ? withLogOdds(w, value) : value);
    binding.slot ??= { ...w.variable(name), logOddsAgainst: isNew ? given.logOddsAgainst : undefined };
    w.assign(binding.slot, given);
  }
}

export function reference(t: Translator, scope: Scope, node: AnyNode): Reference {
  const { w } = t;
  if (node.type === "Identifier") {
    const { name } = node;
    const binding =
      scope.find(name) ?? refuse(`${name} is defined outside the function, which must not change it.`);
    return {
      get: () => readBinding(t, name, binding),
      set: (value) => setBinding(t, name, binding, value, false),
    };
  }
  if (node.type !== "MemberExpression") return refuse("This cannot be assigned to.");
  const object = expression(t, scope, node.object);
  if (object.kind !== "runtime")
    refuse("This changes a value from outside the function. Change a local copy instead.");
  const container = w.keep(object);
  const place: Place = placeIn(w, container, w.keep(keyValue(t, scope, node.property, node.computed)));
  return { get: () => read(w, place), set: (value) => write(w, place, value) };
}

/** The names that a pattern declares or assigns. */
export function namesIn(node: AnyNode | null): string[] {
  switch (node?.type) {
    case "Identifier":
      return [node.name];
    case "ArrayPattern":
      return node.elements.flatMap(namesIn);
    case "ObjectPattern":
      return node.properties.flatMap((property) =>
        namesIn(property.type === "Property" ? property.value : property),
      );
    case "AssignmentPattern":
      return namesIn(node.left);
    case "RestElement":
      return namesIn(node.argument);
    default:
      return [];
  }
}

/** Gives a pattern a value. With `declares`, this is its declaration, and its names are in scope already. */
export function bind(t: Translator, scope: Scope, pattern: Pattern, given: Value, declares: boolean): void {
  const { w } = t;
  if (pattern.type === "Identifier" && declares) {
    const binding = scope.find(pattern.name) as Binding;
    setBinding(t, pattern.name, binding, given, !scope.functionScope.assigned?.has(pattern.name));
    return;
  }
  const value = w.keep(given);
  const part = (node: Pattern, key: Value): void => {
    const field =
      node.type === "AssignmentPattern" &&
      value.kind === "runtime" &&
      value.type.shape?.kind === "record" &&
      value.type.shape;
    const isAbsent =
      field &&
      !field.open &&
      key.kind === "runtime" &&
      key.expression.kind === "number" &&
      !field.fields.has(`${w.codes.valueOf(key.expression.value) ?? key.expression.value}`);
    bind(t, scope, node, isAbsent ? w.fromHost(undefined) : member(t, value, key), declares);
  };
  if (pattern.type === "AssignmentPattern") {
    const chosen = choose(
      w,
      isNullish(w, value, [undefined]),
      () => expression(t, scope, pattern.right),
      () => value,
    );
    bind(t, scope, pattern.left, chosen, declares);
  } else if (pattern.type === "ObjectPattern") {
    for (const property of pattern.properties) {
      if (property.type === "RestElement")
        refuse("The rest of an object cannot be compiled. Name each field.");
      part(property.value, keyValue(t, scope, property.key, property.computed));
    }
  } else if (pattern.type === "ArrayPattern") {
    for (const [i, element] of pattern.elements.entries()) {
      const index = w.fromHost(i);
      if (element?.type === "RestElement")
        bind(t, scope, element.argument, call(t, member(t, value, w.fromHost("slice")), [index]), declares);
      else if (
        element?.type === "AssignmentPattern" &&
        value.kind === "runtime" &&
        value.type.shape?.kind !== "record"
      ) {
        const isPast = fold("le", lengthOf(value).expression, i);
        bind(
          t,
          scope,
          element,
          choose(
            w,
            isPast,
            () => expression(t, scope, element.right),
            () => member(t, value, index),
          ),
          declares,
        );
      } else if (element) part(element, index);
    }
  } else reference(t, scope, pattern).set(value);
}
