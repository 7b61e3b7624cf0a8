// Reads a NIST file's formula, and writes it as straight-line code for each library, so that all fit the same curve.

/** One operation, whose arguments are numbers, the names x1, x2, b1, b2 and so on, or the results of earlier steps. */
interface Step {
  readonly name: string;
  readonly op: string;
  readonly args: readonly string[];
}

export type Language = "javascript" | "model" | "numpy";

const MODEL_METHODS: Record<string, string> = { "+": "add", "-": "sub", "*": "mul", "/": "div", "**": "pow" };

export class Formula {
  readonly value: string;
  readonly #steps = new Map<string, Step>();
  readonly #tokens: string[];

  /** Parses Fortran's notation, in which square brackets serve as round ones. */
  constructor(text: string) {
    this.#tokens = text.match(/\*\*|[a-z]\w*|[\d.]+|\S/g) ?? [];
    this.value = this.#sum();
  }

  /** The name of the value's derivative by a parameter. It adds steps, and repeats none. */
  derivative(by: string, of = this.value): string {
    const step = [...this.#steps.values()].find(({ name }) => name === of);
    if (!step) return of === by ? "1" : "0";
    const [a, b] = step.args;
    const [da, db = "0"] = step.args.map((arg) => this.derivative(by, arg));
    const make = this.#make.bind(this);
    if (da === "0" && db === "0") return "0";
    if (step.op === "+" || step.op === "-") return make(step.op, da, db);
    if (step.op === "*") return make("+", make("*", da, b), make("*", a, db));
    if (step.op === "/") return make("/", make("-", da, make("*", of, db)), b);
    if (step.op === "**") {
      const lower = b === "2" ? a : make("/", of, a);
      return make("+", make("*", lower, make("*", b, da)), make("*", of, make("*", make("log", a), db)));
    }
    if (step.op === "exp") return make("*", of, da);
    if (step.op === "sin") return make("*", make("cos", a), da);
    if (step.op === "cos") return make("*", make("sin", a), make("-", "0", da));
    return make("/", da, make("+", "1", make("*", a, a)));
  }

  /** Statements that compute `results`. Those in `fixed` depend on no parameter. */
  code(language: Language, results = [this.value]): { fixed: string[]; varying: string[] } {
    const needed = new Set(results);
    const steps = [...this.#steps.values()];
    for (const { name, args } of steps.toReversed()) if (needed.has(name)) args.forEach(needed.add, needed);
    const varies = new Set<string>();
    const lines = { fixed: [] as string[], varying: [] as string[] };
    for (const step of steps.filter(({ name }) => needed.has(name))) {
      if (step.args.some((arg) => arg[0] === "b" || varies.has(arg))) varies.add(step.name);
      lines[varies.has(step.name) ? "varying" : "fixed"].push(statement(language, step));
    }
    return lines;
  }

  #make(op: string, ...args: string[]): string {
    const [a, b] = args;
    if (op === "*" && args.includes("0")) return "0";
    if ((op === "+" && a === "0") || (op === "*" && a === "1")) return b;
    if (b === (op === "+" || op === "-" ? "0" : "1")) return a;
    if (op === "-" && a === "0" && Number(b) > 0) return `-${b}`;
    const key = `${op} ${args}`;
    const step = this.#steps.get(key) ?? { name: `t${this.#steps.size}`, op, args };
    this.#steps.set(key, step);
    return step.name;
  }

  #take(...options: string[]): string | undefined {
    return options.includes(this.#tokens[0]) ? this.#tokens.shift() : undefined;
  }

  #chain(ops: string[], operand: () => string): string {
    let left = operand();
    for (let op = this.#take(...ops); op; op = this.#take(...ops)) left = this.#make(op, left, operand());
    return left;
  }

  #sum(): string {
    return this.#chain(["+", "-"], () => this.#chain(["*", "/"], () => this.#power()));
  }

  #power(): string {
    if (this.#take("-")) return this.#make("-", "0", this.#power());
    const base = this.#atom();
    return this.#take("**") ? this.#make("**", base, this.#power()) : base;
  }

  #atom(): string {
    const token = this.#tokens.shift() ?? "";
    if (token === "(" || token === "[") {
      const inner = this.#sum();
      if (this.#take(")", "]")) return inner;
    }
    if (/^(exp|sin|cos|arctan)$/.test(token)) return this.#make(token, this.#atom());
    if (token === "pi") return `${Math.PI}`;
    if (token === "x") return "x1";
    if (/^([bx]\d|[\d.]+)$/.test(token)) return token;
    throw new SyntaxError(`The formula cannot be read at "${token}".`);
  }
}

function statement(language: Language, { name, op, args: [a, b] }: Step): string {
  if (language === "numpy") return `${name} = ${b ? `${a} ${op} ${b}` : `np.${op}(${a})`}`;
  const method = MODEL_METHODS[op] ?? op.replace("arc", "a");
  if (language === "model") return `const ${name} = m.constant(${a}).${method}(${b ?? ""});`;
  // JavaScript's power is slow, and one who cared for speed would multiply.
  if (op === "**" && (b === "2" || b === "3")) return `const ${name} = ${Array(+b).fill(a).join(" * ")};`;
  return `const ${name} = ${b ? `${a} ${op} ${b}` : `Math.${method}(${a})`};`;
}
