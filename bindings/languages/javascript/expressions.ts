// Translates expressions. One with effects emits statements, and what it returns is then read.

import type {
  AnyNode,
  AssignmentExpression,
  BinaryOperator,
  CallExpression,
  LogicalOperator,
  NewExpression,
  ObjectExpression,
  UnaryExpression,
} from "acorn";
import { type Expression, literal } from "../../compiler/program/program.js";
import { Rng } from "../../random/rng.js";
import { call, listOf } from "./calls.js";
import { isList } from "./data.js";
import { asOneKind, storedMethod } from "./distributions.js";
import { generatorMethod } from "./draws.js";
import { arrayMethod } from "./library.js";
import { constantsOf, isString, lengthOf, nameOf, newRecord, placeIn, read } from "./objects.js";
import { binary, choose, fold, isNullish, not, toNumber, truth } from "./operators.js";
import { bind, readBinding, reference } from "./patterns.js";
import { refuse } from "./refusal.js";
import type { Scope } from "./scope.js";
import type { Translator } from "./translator.js";
import { keyOf } from "./uses.js";
import { type Argument, booleanValue, numberValue, type Runtime, type Value } from "./values.js";

export function member(t: Translator, object: Value, key: Value): Value {
  const { w } = t;
  const name = nameOf(w, key);
  if (object.kind === "builtin" && object.member && name !== undefined) return object.member(name);
  if (object.kind === "host" && name !== undefined) {
    const { value } = object;
    const isFixed = !isList(value) || name === "length" || Object.hasOwn(value, name);
    if (isFixed) return t.outsideValue((value as Record<string, unknown>)[name]);
  }
  const container = w.toRuntime(object);
  const kind = container.type.shape?.kind ?? "array";
  if (kind === "array" && name !== undefined && isString(key)) {
    const found = name === "length" ? lengthOf(container) : arrayMethod(t, container, name);
    if (found) return found;
    if (name in Array.prototype) refuse(`This is an array, and its ${name} cannot be compiled.`);
  }
  return (name !== undefined && storedMethod(t, container, name)) || read(w, placeIn(w, container, key));
}

export function keyValue(t: Translator, scope: Scope, key: AnyNode, computed: boolean): Value {
  return computed
    ? expression(t, scope, key)
    : t.w.fromHost(keyOf(key, false) ?? refuse("A private field cannot be compiled."));
}

/** 1 if an expression is truthy, and 0 if not. */
export function test(t: Translator, scope: Scope, node: AnyNode): Expression {
  if (node.type !== "LogicalExpression" || node.operator === "??")
    return t.at(scope, node, () => truth(t.w, expression(t, scope, node)));
  const right = (): Value => booleanValue(test(t, scope, node.right));
  const settled = (): Value => booleanValue(literal(+(node.operator === "||")));
  const sides: [() => Value, () => Value] = node.operator === "&&" ? [right, settled] : [settled, right];
  return (choose(t.w, test(t, scope, node.left), ...sides) as Runtime).expression;
}

function logical({ w }: Translator, operator: LogicalOperator, given: Value, right: () => Value): Value {
  const left = w.keep(given);
  const goesOn =
    operator === "??" ? isNullish(w, left) : operator === "&&" ? truth(w, left) : not(truth(w, left));
  return choose(w, goesOn, right, () => left);
}

function assignment(
  t: Translator,
  scope: Scope,
  { operator, left, right }: AssignmentExpression,
  used: boolean,
): Value {
  const { w } = t;
  const evaluate = (): Value => expression(t, scope, right);
  if (left.type === "ArrayPattern" || left.type === "ObjectPattern") {
    const value = w.keep(evaluate());
    bind(t, scope, left, value, false);
    return value;
  }
  const target = reference(t, scope, left);
  const store = (given: Value): Value => {
    const value = used ? w.keep(given) : given;
    target.set(value);
    return value;
  };
  const inner = operator.slice(0, -1);
  if (inner === "") return store(evaluate());
  if (inner === "&&" || inner === "||" || inner === "??")
    return logical(t, inner, target.get(), () => store(w.keep(evaluate())));
  const [old, change] = w.inOrder([target.get, evaluate]);
  return store(binary(w, inner as BinaryOperator, old, change));
}

function unary(t: Translator, scope: Scope, { operator, argument }: UnaryExpression): Value {
  const { w } = t;
  if (operator === "!") return booleanValue(not(test(t, scope, argument)));
  if (operator === "void") {
    effect(t, scope, argument);
    return w.fromHost(undefined);
  }
  if (operator === "typeof" || operator === "delete")
    return refuse(`The operator ${operator} cannot be compiled.`);
  const x = toNumber(w, expression(t, scope, argument));
  return numberValue(operator === "+" ? x : fold(operator === "-" ? "mul" : "bitXor", x, -1));
}

export function argumentsOf(t: Translator, scope: Scope, nodes: readonly (AnyNode | null)[]): Argument[] {
  const { w } = t;
  const evaluate = (node: AnyNode | null) => (): Value =>
    node ? expression(t, scope, node.type === "SpreadElement" ? node.argument : node) : w.fromHost(undefined);
  return w
    .inOrder(nodes.map(evaluate))
    .map((value, i) =>
      nodes[i]?.type === "SpreadElement" ? { kind: "spread", array: w.toRuntime(value) } : value,
    );
}

/** Bundlers that keep names write `__name(f, "f")`, and may then rename `__name` too. */
function isNaming(
  t: Translator,
  scope: Scope,
  { callee, arguments: [named, name, extra] }: CallExpression | NewExpression,
): boolean {
  if (callee.type !== "Identifier" || scope.find(callee.name) || t.outside.has(callee.name) || extra)
    return false;
  if (name?.type !== "Literal" || typeof name.value !== "string") return false;
  return (
    named.type.includes("Function") ||
    (named.type === "Identifier" && scope.find(named.name)?.value?.kind === "closure")
  );
}

function object(t: Translator, scope: Scope, { properties }: ObjectExpression): Value {
  const { w } = t;
  const fields = new Map<string, Value>();
  for (const property of properties) {
    if (property.type === "SpreadElement") {
      const source = w.keep(w.toRuntime(expression(t, scope, property.argument)));
      const { shape } = source.type;
      if (shape?.kind !== "record" || shape.open)
        refuse("Only an object whose fields are known can be spread. Name each field.");
      for (const name of shape.fields.keys()) fields.set(name, w.keep(member(t, source, w.fromHost(name))));
    } else {
      const name = nameOf(w, keyValue(t, scope, property.key, property.computed));
      if (name === undefined || property.kind !== "init")
        refuse("An object's fields must have fixed names and plain values.");
      fields.set(name, w.keep(expression(t, scope, property.value)));
    }
  }
  // An object that holds functions exists only while translating.
  if ([...fields.values()].some(({ kind }) => kind === "closure" || kind === "builtin"))
    return { kind: "builtin", member: (name) => fields.get(name) ?? w.fromHost(undefined) };
  const values = constantsOf(w, fields.values());
  return {
    ...newRecord(w, new Map([...fields].map(([name, value]) => [name, w.toRuntime(value)]))),
    constant: values && Object.fromEntries([...fields.keys()].map((name, k) => [name, values[k]])),
  };
}

/** An argument that has methods of its own can only be a generator. */
function calleeOf(t: Translator, scope: Scope, node: AnyNode): Value {
  const name = node.type === "MemberExpression" ? keyOf(node.property, node.computed) : undefined;
  if (node.type !== "MemberExpression" || name === undefined) return expression(t, scope, node);
  return t.at(scope, node, () => {
    const object = expression(t, scope, node.object);
    const isGenerator = object.kind === "runtime" && !object.type.shape && Object.hasOwn(Rng.prototype, name);
    return isGenerator ? generatorMethod(t, object, name) : member(t, object, t.w.fromHost(name));
  });
}

function translate(t: Translator, scope: Scope, node: AnyNode, used: boolean): Value {
  const { w } = t;
  const later = (part: AnyNode) => (): Value => expression(t, scope, part);
  switch (node.type) {
    case "Literal":
      return node.regex ? refuse("A regular expression cannot be compiled.") : w.fromHost(node.value);
    case "TemplateLiteral":
      return node.expressions.length === 0
        ? w.fromHost(node.quasis[0].value.cooked)
        : refuse("Strings cannot be built. They can only be compared or used as keys.");
    case "Identifier": {
      const binding = scope.find(node.name);
      return binding ? readBinding(t, node.name, binding) : t.freeVariable(scope, node.name);
    }
    case "ArrowFunctionExpression":
    case "FunctionExpression": {
      const inner = scope.child();
      const closure: Value = { kind: "closure", node, scope: inner };
      if (node.id) inner.declare(node.id.name).value = closure;
      return closure;
    }
    case "ArrayExpression": {
      const items = argumentsOf(t, scope, node.elements);
      return { ...listOf(t, asOneKind(t, items)), constant: constantsOf(w, items) };
    }
    case "ObjectExpression":
      return object(t, scope, node);
    case "ChainExpression":
      return expression(t, scope, node.expression);
    case "MemberExpression": {
      const [container, key] = w.inOrder([
        later(node.object),
        () => keyValue(t, scope, node.property, node.computed),
      ]);
      return member(t, container, key);
    }
    case "CallExpression":
    case "NewExpression": {
      if (isNaming(t, scope, node)) return expression(t, scope, node.arguments[0]);
      const callee = calleeOf(t, scope, node.callee);
      if (node.type === "NewExpression" && callee.kind !== "builtin")
        refuse("Of classes, only arrays can be made. Use a plain object.");
      return call(t, callee, argumentsOf(t, scope, node.arguments));
    }
    case "UnaryExpression":
      return unary(t, scope, node);
    case "BinaryExpression": {
      const [a, b] = w.inOrder([later(node.left), later(node.right)]);
      return binary(w, node.operator, a, b);
    }
    case "LogicalExpression":
      return logical(t, node.operator, expression(t, scope, node.left), later(node.right));
    case "ConditionalExpression":
      return choose(w, test(t, scope, node.test), later(node.consequent), later(node.alternate));
    case "AssignmentExpression":
      return assignment(t, scope, node, used);
    case "UpdateExpression": {
      const target = reference(t, scope, node.argument);
      const current = numberValue(toNumber(w, target.get()));
      const old = used ? w.keep(current) : current;
      const next = numberValue(fold(node.operator === "++" ? "add" : "sub", old.expression, 1));
      target.set(next);
      return node.prefix ? next : old;
    }
    case "SequenceExpression":
      for (const part of node.expressions.slice(0, -1)) effect(t, scope, part);
      return expression(t, scope, node.expressions[node.expressions.length - 1]);
    case "ThisExpression":
      return refuse("`this` cannot be compiled. Copy what it holds into variables, and name those in uses.");
    default:
      return refuse("This kind of expression cannot be compiled.");
  }
}

export function expression(t: Translator, scope: Scope, node: AnyNode): Value {
  return t.at(scope, node, () => translate(t, scope, node, true));
}

export function branch(
  { w }: Translator,
  condition: Expression,
  ifTrue: () => void,
  ifFalse: () => void,
): void {
  if (condition.kind === "number") (condition.value !== 0 ? ifTrue : ifFalse)();
  else w.emit({ kind: "if", test: condition, ifTrue: w.capture(ifTrue)[0], ifFalse: w.capture(ifFalse)[0] });
}

/** Translates an expression whose value is not used. Minifiers write statements as `a && b`, `a ? b : c` and `a, b`. */
export function effect(t: Translator, scope: Scope, node: AnyNode): void {
  const later = (part?: AnyNode) => (): void => part && effect(t, scope, part);
  if (node.type === "SequenceExpression") for (const part of node.expressions) effect(t, scope, part);
  else if (node.type === "ConditionalExpression")
    branch(t, test(t, scope, node.test), later(node.consequent), later(node.alternate));
  else if (node.type === "LogicalExpression" && node.operator !== "??") {
    const condition = test(t, scope, node.left);
    branch(t, node.operator === "&&" ? condition : not(condition), later(node.right), later());
  } else t.at(scope, node, () => translate(t, scope, node, false));
}
