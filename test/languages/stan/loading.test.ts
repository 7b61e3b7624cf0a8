import { readFileSync } from "node:fs";
import { FermiacError, nuts } from "fermiac";
import { stanModel, translateStan } from "fermiac/stan";
import { describe, expect, test } from "vitest";
import { expectError } from "../../support/errors.js";

async function expectRefusal(loading: Promise<unknown>, code: string, message: RegExp) {
  const error = await loading.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(FermiacError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
}

describe("the source", () => {
  test("may have an expression up to 500 operations deep", async () => {
    const sumOf = (terms) =>
      stanModel(`parameters { real a; } model { target += ${Array(terms).fill("a").join(" + ")}; }`);
    expect((await sumOf(500)).gradient([1])[0]).toBe(500);
    for (const terms of [501, 5000]) await expectRefusal(sumOf(terms), "too-large", /500 operations deep/);
  });

  test("gets an error that names a function whose recursion does not end", async () => {
    const functions = "functions { real f(real x) { return x == 0 ? 0 : f(x - 1) + x; } }";
    const message = /In f, calls nested more deeply/;
    await expectRefusal(stanModel(`${functions} transformed data { real z = f(-1); }`), "too-large", message);
    const target = await stanModel(`${functions} parameters { real a; } model { target += f(a); }`);
    expectError(() => target.gradient([-1]), "too-large", message);
    expect(target.logDensity([100])).toBe(5050);
  });

  test("gets Stan's own errors and warnings", async () => {
    const loading = stanModel(
      "parameters { real a; }\nmodel { a ~ normal(b, 1); }",
      {},
      { fileName: "mine.stan" },
    );
    await expectRefusal(
      loading,
      "stan-syntax",
      /^Semantic error in 'mine.stan', line 2.*Identifier .b. not in scope/s,
    );
    await expectRefusal(stanModel("#include absent.stan\n"), "stan-syntax", /absent\.stan/);
    const { warnings } = await translateStan("transformed data { int n = 7 / 2; }");
    expect(warnings).toEqual([expect.stringMatching(/Found int division/)]);
  });

  test("is refused with all that it lacks in one message", async () => {
    const source = "parameters { complex_vector[2] z; } model { target += get_real(fft(z)[1]); }";
    await expectRefusal(stanModel(source), "stan-unsupported", /support: complex numbers, fft, get_real\./);
  });

  test("may use the name that stanc3 is given for the model", async () => {
    expect((await stanModel("parameters { real fermiac_model; }")).names).toEqual(["fermiac_model"]);
  });

  test("must be text or a translated program", async () => {
    await expectRefusal(stanModel("models/mine.stan"), "invalid-option", /not the name of its file/);
    await expectRefusal(stanModel({} as never), "invalid-option", /what translateStan returned/);
    await expectRefusal(stanModel("", {}, { include: {} } as never), "unknown-option", /includes/);
  });

  test("leaves no handler of uncaught errors behind", async () => {
    await translateStan("");
    expect(process.listeners("uncaughtException").map(String).join()).not.toMatch(/exit\(2\)/);
  });
});

describe("a saved program", () => {
  const path = "test/languages/stan/fixtures/";
  const read = (name: string) => readFileSync(path + name, "utf8");

  test("of version 1 still gives CmdStan's gradient", async () => {
    const model = await stanModel(JSON.parse(read("saved/version-1.json")), read("statements.data.json"));
    const [{ unconstrained, gradient }] = JSON.parse(read("statements.cmdstan.json")).points;
    expect(Array.from(model.gradient(unconstrained))).toEqual(
      gradient.map((slope) => expect.closeTo(slope, 9)),
    );
  });

  test("is plain JSON, and is refused if it is from a later release", async () => {
    const program = await translateStan(read("recursion.stan"));
    expect(JSON.parse(JSON.stringify(program))).toEqual(program);
    await expectRefusal(
      stanModel({ ...program, version: 2 }),
      "invalid-option",
      /version 2.*reads version 1/,
    );
  });
});

describe("the data", async () => {
  const program = await translateStan(`
    data {
      int<lower=0> N;
      array[N] int<lower=0, upper=N> k;
      matrix<lower=0>[N, 2] X;
      array[2] tuple(real<upper=1>, simplex[2]) pairs;
      cov_matrix[2] S;
      vector[0] nothing;
    }
    transformed data { real<upper=100> total = sum(X); }
    generated quantities { real seen = total + pairs[2].1; }`);
  const pair = { 1: 0.5, 2: [0.25, 0.75] };
  const good = {
    N: 2,
    k: Int32Array.of(0, 2),
    X: [
      [1, 2],
      [3, 4],
    ],
    pairs: [pair, pair],
    S: [
      [2, 1],
      [1, 2],
    ],
    extra: "x",
  };

  test.each([
    [{ N: undefined }, /N must be a whole number of 32 bits, but it is missing/],
    [{ N: 2 ** 31 }, /N must be a whole number of 32 bits/],
    [{ N: -1 }, /N must be at least 0, but it is -1/],
    [{ k: [0, 1.5] }, /k\[2\] must be a whole number of 32 bits, but it is 1.5/],
    [{ k: [0, 3] }, /k\[2\] must be at most 2, but it is 3/],
    [{ k: 1 }, /k must be an array of length 2, but it is 1\. k is declared as array\[2\] int/],
    [{ X: [[1, 2], [3]] }, /X\[2\] must be an array of length 2, but it has length 1/],
    [
      {
        X: [
          [1, 2],
          [null, 4],
        ],
      },
      /X\[2,1\] must be a number, but it is null/,
    ],
    [
      {
        X: [
          [1, 2],
          ["NaN", 4],
        ],
      },
      /X\[2,1\] must be at least 0, but it is NaN/,
    ],
    [
      {
        X: [
          [1, 2],
          [3, 400],
        ],
      },
      /transformed data block: total must be at most 100, but it is 406/,
    ],
    [{ pairs: [pair, [0.5, [0.5, 0.5]]] }, /pairs\[2\] must be an object with the keys/],
    [{ pairs: [pair, { ...pair, 1: 2 }] }, /pairs\[2\]\.1 must be at most 1, but it is 2/],
    [
      { pairs: [{ ...pair, 2: [0.5, 0.75] }, pair] },
      /pairs\[1\]\.2 must have a sum equal to 1, but it is 1.25/,
    ],
    [
      {
        S: [
          [2, 1],
          [0, 2],
        ],
      },
      /S must have its element \[2,1\] equal to 1, but it is 0/,
    ],
    [
      {
        S: [
          [1, 2],
          [2, 1],
        ],
      },
      /S must be positive definite/,
    ],
  ])("are refused by name and index: %j", async (change, message) => {
    await expectRefusal(stanModel(program, { ...good, ...change }), "invalid-data", message);
  });

  test("may be text, with CmdStan's bare infinities", async () => {
    const text = JSON.stringify({ ...good, k: [0, 2], extra: "Inf" }).replace(
      /0\.5(?=,"2":\[0.25,0.75\]\}\])/,
      "-Inf",
    );
    expect((await stanModel(program, text)).constrain([])).toEqual({ seen: -Infinity });
    await expectRefusal(stanModel(program, "N <- 2"), "invalid-data", /not JSON/);
  });

  test("are copied, and can be replaced in part", async () => {
    const X = [
      [1, 2],
      [3, 4],
    ];
    const model = await stanModel(program, { ...good, X });
    X[0][0] = 50;
    expect(model.withData({ k: [1, 1] }).constrain([])).toEqual({ seen: 10.5 });
    expect(model.withData({ N: 1, k: [1], X: [[5, 1]] }).constrain([])).toEqual({ seen: 6.5 });
    expectError(() => model.withData({ N: 1 }), "invalid-data", /k must be an array of length 1/);
    expectError(() => model.withData({ x: 1 }), "unknown-name", /no "x"/);
  });

  test("seed the random numbers of the transformed data", async () => {
    const source = `transformed data { int n = 1 + poisson_rng(20); vector[n] z; for (i in 1:n) z[i] = normal_rng(0, 1); }
      generated quantities { vector[n] copy = z; }`;
    const valuesFor = async (seed: number) => (await stanModel(source, {}, { seed })).constrain([]);
    expect(await valuesFor(1)).toEqual(await valuesFor(1));
    expect(await valuesFor(1)).not.toEqual(await valuesFor(2));
  });
});

describe("while it runs", () => {
  test("a mistake names the variable, the function and the block", async () => {
    const pick = "functions { real pick(vector w, int i) { return w[i]; } } parameters { vector[3] v; }";
    for (const [statement, message] of [
      [
        "target += pick(v, 4);",
        /At pick, in the model block: the index of w must be from 1 to 3, but it is 4/,
      ],
      ["vector[2] u = v;", /the sizes of u and of what is assigned to it must match, but are 2 and 3/],
      ["target += dot_product(v, v[2:]);", /At dot_product, in the model block: .* are 3 and 2/],
      ['if (v[1] > 0) fatal_error("too ", v);', /too \[1, 2, 3\]/],
    ] as const) {
      const model = await stanModel(`${pick} model { ${statement} }`);
      expectError(() => model.logDensity([1, 2, 3]), "bad-callback", message);
    }
  });

  test("a rejection is -Infinity, and says why a start fails", async () => {
    const model = await stanModel(`
      parameters { vector[2] v; }
      transformed parameters { vector<lower=0>[2] u = v + 1; }
      model { if (v[1] > 3) reject("v[1] = ", v[1], " is too much ☹"); target += -dot_self(v); }`);
    expect(
      [
        [1, 2],
        [4, 0],
        [0, -2],
      ].map((x) => model.logDensity(x)),
    ).toEqual([-5, -Infinity, -Infinity]);
    expectError(
      () => nuts({ target: model, initial: { v: [4, 0] } }),
      "bad-initial",
      /v\[1\] = 4 is too much ☹/,
    );
    expectError(
      () => nuts({ target: model, initial: { v: [0, -2] } }),
      "bad-initial",
      /u\[2\] must be at least 0, but it is -1/,
    );
  });

  test("a variable keeps its value and its size when what it came from changes", async () => {
    const model = await stanModel(`
      functions { vector same(vector x, int n) { return n == 0 ? x : same(x, n - 1); } }
      parameters { real a; }
      generated quantities {
        int n = 2;
        vector[2] source = [1, 2]';
        vector[2] chosen = a > 0 ? source : [1, 2, 3]';
        vector[2] returned = same(source, 3);
        vector[2] sums = cumulative_sum(rep_vector(1, n));
        source[1] = 9;
        n += 1;
        array[3] real seen = {chosen[1], returned[1], size(sums)};
      }`);
    expect(model.constrain([1]).seen).toEqual(Float64Array.of(1, 1, 2));
  });

  test("a size past the limit is refused at once", async () => {
    await expectRefusal(
      stanModel("parameters { matrix[100000, 100000] m; }"),
      "too-large",
      /limit of 10000000/,
    );
  });

  test("print goes to the callback", async () => {
    const lines: string[] = [];
    const source = `transformed data { print("m = ", [[1, 2], [3, 4]], (1, {2.5})); }
      parameters { real a; } model { print("a = ", a); target += -a * a; }`;
    const model = await stanModel(source, {}, { print: (text) => lines.push(text) });
    expect(model.logDensity([3])).toBe(-9);
    expect(lines).toEqual(["m = [[1, 2],[3, 4]](1,[2.5])", "a = 3"]);
    expect((await stanModel(source)).logDensity([3])).toBe(-9);
  });
});
