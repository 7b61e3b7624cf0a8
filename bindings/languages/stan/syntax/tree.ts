// A Stan program that has been parsed and type-checked, before it meets any data. Users save this as JSON, so a change
// to it needs a new version and a migration.

export const TREE_VERSION = 1;

export type BaseType = "int" | "real" | "vector" | "row_vector" | "matrix" | "tuple";

export interface Type {
  readonly base: BaseType;
  /** The number of array dimensions. */
  readonly rank: number;
  readonly items?: readonly Type[];
}

export interface SizedType extends Type {
  /** The array's sizes, and then those of its base. */
  readonly dims: readonly Term[];
  readonly items?: readonly SizedType[];
}

export type Index =
  | { readonly kind: "single" | "multiple"; readonly value: Term }
  | { readonly kind: "range"; readonly from?: Term; readonly to?: Term };

/** An expression. */
export type Term = { readonly type: Type } & (
  | { readonly kind: "number" | "text"; readonly text: string }
  | { readonly kind: "variable"; readonly name: string }
  /** A user's function as an argument, by its place in `functions`. */
  | { readonly kind: "function"; readonly callee: number }
  | { readonly kind: "call"; readonly callee: number; readonly args: readonly Term[] }
  /** An operator has the name of the function that does the same, such as `add`. */
  | { readonly kind: "builtIn"; readonly name: string; readonly args: readonly Term[] }
  | { readonly kind: "conditional" | "and" | "or" | "list" | "tuple"; readonly args: readonly Term[] }
  | { readonly kind: "index"; readonly of: Term; readonly indices: readonly Index[] }
  /** Counts from 0. */
  | { readonly kind: "item"; readonly of: Term; readonly item: number }
  | { readonly kind: "target" }
);

export interface Constraint {
  /** The stem of Stan's functions for it, such as `simplex` or `lower_bound`, or else `none` or `tuple`. */
  readonly name: string;
  readonly args: readonly Term[];
  readonly items?: readonly Constraint[];
}

export type Step =
  /** A variable that stanc3 added has no sizes, and is assigned once. */
  | { readonly kind: "declare"; readonly name: string; readonly sized?: SizedType }
  | { readonly kind: "assign"; readonly to: Term; readonly value: Term }
  | { readonly kind: "addTarget" | "addJacobian" | "evaluate"; readonly value: Term }
  | { readonly kind: "print" | "reject" | "error"; readonly args: readonly Term[] }
  /** `label` is the checked value's name. In an array of tuples it holds counters in brackets. */
  | { readonly kind: "check"; readonly label: string; readonly value: Term; readonly constraint: Constraint }
  | { readonly kind: "if"; readonly test: Term; readonly ifTrue: Block; readonly ifFalse: Block }
  | {
      readonly kind: "for";
      readonly name: string;
      readonly from: Term;
      readonly to: Term;
      readonly body: Block;
    }
  | { readonly kind: "while"; readonly test: Term; readonly body: Block }
  | { readonly kind: "block"; readonly body: Block }
  | { readonly kind: "break" | "continue" }
  | { readonly kind: "return"; readonly value?: Term };

export type Block = readonly Step[];

export interface UserFunction {
  readonly name: string;
  readonly parameters: readonly { readonly name: string; readonly type: Type }[];
  readonly returns?: Type;
  readonly body: Block;
}

/** A variable that each draw reports. */
export interface Output {
  readonly name: string;
  readonly block: "parameters" | "transformedParameters" | "generatedQuantities";
  readonly sized: SizedType;
  readonly constraint: Constraint;
}

export interface Tree {
  readonly functions: readonly UserFunction[];
  /** The names that the data block declares. */
  readonly inputs: readonly string[];
  readonly outputs: readonly Output[];
  /** The data block, and then the transformed data. */
  readonly data: Block;
  readonly transformedParameters: Block;
  readonly model: Block;
  readonly generatedQuantities: Block;
}

/** Calls `visit` on every step and term in a part of a tree. */
export function walk(part: unknown, visit: (node: Step | Term) => void): void {
  if (typeof part !== "object" || part === null) return;
  if ("kind" in part) visit(part as Step | Term);
  for (const key in part) if (key !== "type") walk(part[key as never], visit);
}

/** The variable that a term such as `x[1].2` is a part of. */
export function rootOf(term: Term): string | undefined {
  if (term.kind === "index" || term.kind === "item") return rootOf(term.of);
  return term.kind === "variable" ? term.name : undefined;
}

interface Uses {
  /** The variables that are read or assigned. */
  readonly names: Set<string>;
  /** How many assignments there are to each. */
  readonly assigned: Map<string, number>;
}

const uses = /* @__PURE__ */ new WeakMap<object, Uses>();

export function usesOf(part: object): Uses {
  const known = uses.get(part);
  if (known) return known;
  const found: Uses = { names: new Set(), assigned: new Map() };
  walk(part, (node) => {
    if (node.kind === "variable") found.names.add(node.name);
    const name = node.kind === "assign" && rootOf(node.to);
    if (name) found.assigned.set(name, (found.assigned.get(name) ?? 0) + 1);
  });
  uses.set(part, found);
  return found;
}
