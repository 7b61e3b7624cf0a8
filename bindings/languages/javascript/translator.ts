// What translating one function keeps track of, and how it finds the values that the function does not declare.
import type { AnyNode } from "acorn";
import type { Point } from "../../core/point.js";
import type { Distribution } from "../../distributions/distribution.js";
import type { Instance } from "./calls.js";
import { globalValue, hostValue, preludeValue } from "./library.js";
import { namesIn } from "./patterns.js";
import { MissingVariable, Refusal } from "./refusal.js";
import { Scope } from "./scope.js";
import { parseFunction, placeOf, type Source, walk } from "./source.js";
import { MODULE_OBJECT, Namespace, type Outside } from "./uses.js";
import type { Closure, Runtime, Value } from "./values.js";
import { ProgramWriter } from "./writer.js";

export class Translator {
  readonly w = new ProgramWriter();
  /** The functions whose calls are being written out, outermost first. */
  readonly calling: Closure[] = [];
  readonly instances = new Map<Closure, Instance>();
  /** As in a `Translation`. */
  readonly distributions: Distribution<Point>[] = [];
  draws = false;
  /** Whether it uses `some`, which usually counts and does not stop early. */
  counts = false;
  /** The variable for each marker among the values from outside. */
  readonly varying = new Map<unknown, Runtime>();
  readonly #closures = new Map<object, Closure>();

  /** `sources` and `marked` last from one attempt to the next. See `Restart`. */
  constructor(
    readonly outside: Outside,
    readonly sources: Map<object, Source>,
    readonly marked: ReadonlySet<object>,
  ) {}

  /** Does `work` with `node` as the place that errors name, unless it is in the prelude. */
  at<Result>(scope: Scope, node: AnyNode, work: () => Result): Result {
    const { w } = this;
    const outer = w.place;
    if (scope.source.name) w.place = () => placeOf(scope.source, node);
    try {
      return work();
    } catch (error) {
      if (error instanceof Refusal) error.place ??= w.place();
      throw error;
    } finally {
      w.place = outer;
    }
  }

  closureOf(fn: object): Closure {
    if (!this.#closures.has(fn)) {
      const source =
        this.sources.get(fn) ??
        parseFunction(Function.prototype.toString.call(fn), (fn as { name: string }).name || "the function");
      this.sources.set(fn, source);
      const closure: Closure = { kind: "closure", node: source.node, scope: new Scope(source) };
      if (source.node.id) closure.scope.declare(source.node.id.name).value = closure;
      this.#closures.set(fn, closure);
    }
    return this.#closures.get(fn) as Closure;
  }

  outsideValue(value: unknown): Value {
    if (value instanceof Namespace) return { kind: "builtin", member: (name) => this.#lookUp(value, name) };
    const variable = this.varying.get(value);
    if (variable) this.w.use(variable);
    const given = variable ?? this.w.fromHost(value);
    return (given.kind === "host" && hostValue(this, given.value)) || given;
  }

  freeVariable(scope: Scope, name: string): Value {
    if (!scope.source.name) return preludeValue(this, name) as Value;
    const { outside } = this;
    const isImported = [...outside.imported].some((fn) => this.sources.get(fn as object) === scope.source);
    const space = outside.has(name) && !isImported ? outside : outside.written;
    if (space.has(name)) return this.#lookUp(space, name);
    return (
      globalValue(this, name) ??
      (MODULE_OBJECT.test(name) ? this.outsideValue(space) : this.#lookUp(space, name))
    );
  }

  /** The names that a function assigns other than by declaring them. A `var` may be declared twice, so it counts. */
  assignedIn(fn: Closure["node"]): Set<string> {
    const names = new Set<string>();
    walk(fn as AnyNode, (node) => {
      const targets =
        node.type === "VariableDeclaration" && node.kind === "var"
          ? node.declarations.map(({ id }) => id)
          : [];
      const target =
        node.type === "AssignmentExpression" || node.type === "ForOfStatement"
          ? node.left
          : node.type === "UpdateExpression"
            ? node.argument
            : null;
      for (const name of [...targets, target].flatMap(namesIn)) names.add(name);
      return true;
    });
    return names;
  }

  #lookUp(space: Namespace, name: string): Value {
    if (!space.has(name)) throw new MissingVariable(space.path + name);
    return this.outsideValue(space.get(name));
  }
}
