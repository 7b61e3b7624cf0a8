// Turns stanc3's middle intermediate representation (MIR) into a tree. The MIR is not a stable format, which is why the
// version of stanc3 is pinned.
import { FermiacError } from "../../../core/errors.js";
import { readSExpression } from "./s-expression.js";
import { MAX_DEPTH, tooDeep } from "./stanc.js";
import type {
  BaseType,
  Block,
  Constraint,
  Index,
  Output,
  SizedType,
  Step,
  Term,
  Tree,
  Type,
} from "./tree.js";

// biome-ignore lint/suspicious/noExplicitAny: stanc3 promises the shape of each list.
type Mir = any;

const OPERATORS: Record<string, string> = {
  Plus__: "add",
  PPlus__: "plus",
  Minus__: "subtract",
  PMinus__: "minus",
  Times__: "multiply",
  Divide__: "divide",
  IntDivide__: "divide",
  Modulo__: "modulus",
  LDivide__: "mdivide_left",
  EltTimes__: "elt_multiply",
  EltDivide__: "elt_divide",
  Pow__: "pow",
  EltPow__: "pow",
  Or__: "logical_or",
  And__: "logical_and",
  Equals__: "logical_eq",
  NEquals__: "logical_neq",
  Less__: "logical_lt",
  Leq__: "logical_lte",
  Greater__: "logical_gt",
  Geq__: "logical_gte",
  PNot__: "logical_negation",
  Transpose__: "transpose",
  FnLength: "size",
  FnNegInf: "negative_infinity",
};

const CONSTRAINTS: Record<string, string> = {
  Identity: "none",
  Lower: "lower_bound",
  Upper: "upper_bound",
  LowerUpper: "lower_upper_bound",
  OffsetMultiplier: "offset_multiplier",
  Ordered: "ordered",
  PositiveOrdered: "positive_ordered",
  Simplex: "simplex",
  UnitVector: "unit_vector",
  SumToZero: "sum_to_zero",
  CholeskyCorr: "cholesky_factor_corr",
  CholeskyCov: "cholesky_factor_cov",
  Correlation: "corr_matrix",
  Covariance: "cov_matrix",
  StochasticRow: "stochastic_row",
  StochasticColumn: "stochastic_column",
};

const BASES: Record<string, BaseType> = {
  Int: "int",
  Real: "real",
  Vector: "vector",
  RowVector: "row_vector",
  Matrix: "matrix",
};
const BLOCKS: Record<string, Output["block"]> = {
  Parameters: "parameters",
  TransformedParameters: "transformedParameters",
  GeneratedQuantities: "generatedQuantities",
};
const REPORTS: Record<string, "print" | "reject" | "error"> = {
  FnPrint: "print",
  FnReject: "reject",
  FnFatalError: "error",
};
const REAL: Type = { base: "real", rank: 0 };

/** A variant is its tag alone, or a list that starts with it. */
const variant = (mir: Mir): Mir[] => (typeof mir === "string" ? [mir] : mir);
const record = (fields: Mir): Record<string, Mir> => Object.fromEntries(fields);
const number = (value: number): Term => ({ kind: "number", text: `${value}`, type: REAL });

/** `~` and the `_lupdf` forms may drop constants, and here they keep them. */
const normalized = (name: string): string => name.replace(/_lup([dm]f)$/, "_lp$1");

class Reader {
  /** What the program uses that has no place in a tree. */
  readonly unsupported = new Set<string>();
  readonly #signatures: { name: string; key: string }[];
  #depth = 0;

  constructor(functions: Record<string, Mir>[]) {
    this.#signatures = functions.map(({ fdname, fdargs }) => ({
      name: fdname,
      key: JSON.stringify(fdargs.map((arg: Mir) => this.type(arg[2]))),
    }));
  }

  #unknown(tag: string): void {
    this.unsupported.add(/Complex/.test(tag) ? "complex numbers" : tag);
  }

  type(mir: Mir): Type {
    const [tag, inner] = variant(mir);
    if (tag === "UTuple") return { base: "tuple", rank: 0, items: inner.map((item: Mir) => this.type(item)) };
    if (tag === "UArray") {
      const element = this.type(inner);
      return { ...element, rank: element.rank + 1 };
    }
    if (!BASES[tag.slice(1)] && tag !== "UFun") this.#unknown(tag);
    return { base: BASES[tag.slice(1)] ?? "real", rank: 0 };
  }

  sized(mir: Mir): SizedType {
    const [tag, inner, ...sizes] = variant(mir);
    if (tag === "STuple")
      return { base: "tuple", rank: 0, dims: [], items: inner.map((item: Mir) => this.sized(item)) };
    if (tag !== "SArray") return { base: this.type(tag).base, rank: 0, dims: this.#terms(sizes) };
    const element = this.sized(inner);
    return { ...element, rank: element.rank + 1, dims: [...this.#terms(sizes), ...element.dims] };
  }

  constraint(mir: Mir): Constraint {
    const [tag, ...args] = variant(mir);
    if (tag === "TupleTransformation")
      return { name: "tuple", args: [], items: args[0].map((item: Mir) => this.constraint(item)) };
    const terms = this.#terms(args);
    if (tag === "Offset") return { name: "offset_multiplier", args: [...terms, number(1)] };
    if (tag === "Multiplier") return { name: "offset_multiplier", args: [number(0), ...terms] };
    if (!CONSTRAINTS[tag]) this.#unknown(tag);
    return { name: CONSTRAINTS[tag], args: terms };
  }

  /** stanc3 has promoted the arguments, so an overload matches exactly, except in a statement that stanc3 wrote itself. */
  #callee(name: string, types: readonly Type[]): number {
    const keys = [JSON.stringify(types), JSON.stringify(types).replaceAll('"int"', '"real"')];
    const tests = [
      (key: string) => key === keys[0],
      (key: string) => key.replaceAll('"int"', '"real"') === keys[1],
      () => true,
    ];
    const found = tests
      .map((test) => this.#signatures.findIndex((own) => own.name === normalized(name) && test(own.key)))
      .find((index) => index >= 0);
    if (found === undefined) this.#unknown(name);
    return found ?? -1;
  }

  #terms(list: Mir[]): Term[] {
    return list.map((mir) => this.#term(mir));
  }

  #call([source, name]: Mir, given: Mir[], type: Type): Term {
    const args = this.#terms(given);
    if (source === "UserDefined") {
      const types = args.map((arg) => arg.type);
      return { kind: "call", callee: this.#callee(name, types), args, type };
    }
    if (name === "target") return { kind: "target", type };
    if (name === "FnMakeArray" || name === "FnMakeRowVec") return { kind: "list", args, type };
    if (name === "FnMakeTuple") return { kind: "tuple", args, type };
    return { kind: "builtIn", name: OPERATORS[name] ?? normalized(String(name)), args, type };
  }

  #index(mir: Mir): Index {
    const [tag, ...args] = variant(mir);
    const [first, second] = this.#terms(args);
    if (tag === "Single" || tag === "MultiIndex")
      return { kind: tag === "Single" ? "single" : "multiple", value: first };
    return { kind: "range", ...(first && { from: first }), ...(second && { to: second }) };
  }

  #indexed(of: Term, indices: Mir[], type: Type): Term {
    return indices.length === 0
      ? of
      : { kind: "index", of, indices: indices.map((i) => this.#index(i)), type };
  }

  #term(mir: Mir): Term {
    if (++this.#depth > MAX_DEPTH) throw tooDeep();
    const term = this.#read(mir);
    this.#depth--;
    return term;
  }

  #read([[, pattern], [, [[, declared]]]]: Mir): Term {
    const [tag, a, b, c] = pattern;
    const type = this.type(declared);
    switch (tag) {
      case "Var": {
        if (declared[0] !== "UFun") return { kind: "variable", name: a, type };
        const types = declared[1][0].map(([, parameter]: Mir) => this.type(parameter));
        return { kind: "function", callee: this.#callee(a, types), type };
      }
      case "Lit":
        return { kind: a === "Str" ? "text" : "number", text: b, type };
      case "FunApp":
        return this.#call(a, b, type);
      case "Promotion":
        return { ...this.#term(a), type };
      case "TernaryIf":
        return { kind: "conditional", args: this.#terms([a, b, c]), type };
      case "EAnd":
      case "EOr":
        return { kind: tag === "EAnd" ? "and" : "or", args: this.#terms([a, b]), type };
      case "Indexed":
        return this.#indexed(this.#term(a), b, type);
      case "TupleProjection":
        return { kind: "item", of: this.#term(a), item: b - 1, type };
      default:
        this.#unknown(tag);
        return number(0);
    }
  }

  /** The left side of an assignment. The MIR does not give the types of its parts, and nothing reads them. */
  #place([[tag, of, item], indices]: Mir): Term {
    const whole: Term =
      tag === "LVariable"
        ? { kind: "variable", name: of, type: REAL }
        : { kind: "item", of: this.#place(of), item: item - 1, type: REAL };
    return this.#indexed(whole, indices, REAL);
  }

  #effect(callee: Mir, args: Mir[]): Block {
    const [name, ...fields] = variant(callee[1]);
    // Sizes are checked where they are used.
    if (
      /^(FnValidateSize|check_greater_or_equal$|check_matching_dims$)/.test(name) &&
      callee[0] !== "UserDefined"
    )
      return [];
    if (callee[0] !== "CompilerInternal")
      return [{ kind: "evaluate", value: this.#call(callee, args, REAL) }];
    if (REPORTS[name]) return [{ kind: REPORTS[name], args: this.#terms(args) }];
    if (name !== "FnCheck") {
      this.#unknown(name);
      return [];
    }
    const { trans, var_name: label, var: value } = record(fields);
    return [{ kind: "check", label, value: this.#term(value), constraint: this.constraint(trans) }];
  }

  #declaration({ decl_id: name, decl_type: [kind, type], initialize }: Record<string, Mir>): Block {
    const declare: Step = { kind: "declare", name, ...(kind === "Sized" && { sized: this.sized(type) }) };
    if (initialize[0] !== "Assign") return [declare];
    const value = this.#term(initialize[1]);
    return [declare, { kind: "assign", to: { kind: "variable", name, type: value.type }, value }];
  }

  /** Stan lets no name hide another, so a block that is all of a body needs no scope of its own. */
  body(list: Mir[]): Block {
    const steps = list.flatMap((mir) => this.#steps(mir));
    return steps.length === 1 && steps[0].kind === "block" ? steps[0].body : steps;
  }

  #steps([[, pattern]]: Mir): Block {
    const [tag, ...parts] = variant(pattern);
    const [a, b, c] = parts;
    switch (tag) {
      case "Decl":
        return this.#declaration(record(parts));
      case "Assignment":
        return [{ kind: "assign", to: this.#place(a), value: this.#term(c) }];
      case "TargetPE":
      case "JacobianPE":
        return [{ kind: tag === "TargetPE" ? "addTarget" : "addJacobian", value: this.#term(a) }];
      case "NRFunApp":
        return this.#effect(a, b);
      case "IfElse":
        return [{ kind: "if", test: this.#term(a), ifTrue: this.body([b]), ifFalse: this.body(c) }];
      case "For": {
        const { loopvar: name, lower, upper, body } = record(parts);
        return [
          { kind: "for", name, from: this.#term(lower), to: this.#term(upper), body: this.body([body]) },
        ];
      }
      case "While":
        return [{ kind: "while", test: this.#term(a), body: this.body([b]) }];
      case "Block":
      case "Profile":
        return [{ kind: "block", body: this.body(b ?? a) }];
      case "SList":
        return a.flatMap((mir: Mir) => this.#steps(mir));
      case "Break":
      case "Continue":
        return [{ kind: tag === "Break" ? "break" : "continue" }];
      case "Return":
        return [{ kind: "return", ...(a.length > 0 && { value: this.#term(a[0]) }) }];
      default:
        if (tag !== "Skip") this.#unknown(tag);
        return [];
    }
  }
}

export function readMir(text: string): { tree: Tree; unsupported: string[] } {
  const mir = record(readSExpression(text));
  const definitions = (mir.functions_block as Mir[]).map(record).filter(({ fdbody }) => fdbody.length > 0);
  const reader = new Reader(definitions);
  const outputs = (mir.output_vars as Mir[]).map(([name, , fields]): Output => {
    const { out_block, out_constrained_st, out_trans } = record(fields);
    const [sized, constraint] = [reader.sized(out_constrained_st), reader.constraint(out_trans)];
    return { name, block: BLOCKS[out_block], sized, constraint };
  });

  // Both lists start by declaring the parameters and checking the sizes of their bounds. The second declares the
  // transformed parameters next, and has a return before their statements and another after. The first has those same
  // statements, and then the model.
  const count = (block: Output["block"]): number => outputs.filter((output) => output.block === block).length;
  const quantities: Mir[] = mir.generate_quantities;
  const [start, end] = quantities.flatMap(([[, [tag, , then]]], i) =>
    tag === "IfElse" && then[0][1][0] === "Return" ? [i] : [],
  );
  if (end === undefined) throw new FermiacError("stan-compiler", "stanc3 gave a program of an unknown form.");
  const density: Mir[] = mir.log_prob.slice(start - count("transformedParameters"));
  const transformed = count("transformedParameters") + end - start - 1;

  const tree: Tree = {
    functions: definitions.map(({ fdname, fdargs, fdrt, fdbody }) => ({
      name: fdname,
      parameters: fdargs.map(([, name, type]: Mir) => ({ name, type: reader.type(type) })),
      ...(fdrt !== "Void" && { returns: reader.type(fdrt[1]) }),
      body: reader.body(fdbody),
    })),
    inputs: mir.input_vars.map(([name]: Mir) => name),
    outputs,
    data: reader.body(mir.prepare_data),
    transformedParameters: reader.body(density.slice(0, transformed)),
    model: reader.body(density.slice(transformed)),
    generatedQuantities: reader.body(quantities.slice(end + 1)),
  };
  return { tree, unsupported: [...reader.unsupported] };
}
