// Writes random functions that are mostly long counted loops. Their passes are often independent, and often only
// nearly so: they share an element, read what another stored, or leave something for the code after them.
import type { Rng } from "fermiac";

export function randomRows(rng: Rng) {
  const length = rng.choice([18, 37, 160]);
  const column = (value) => Array.from({ length }, (_, i) => value(i));
  const normals = (count: number) => Array.from({ length: count }, () => rng.normal());
  return {
    n: length,
    xs: normals(length),
    ks: column(() => Math.floor(3 * rng.uniform())),
    order: column((i) => (i * 7 + 3) % length),
    // The last differs from the rest, where a look at the first few passes cannot see it.
    almost: column((i) => (i === length - 1 ? 5 : i)),
    wide: column(() => normals(19)),
    ragged: column(() => normals(Math.floor(3 * rng.uniform()))),
  };
}

/** The source of a function of `p`, which has three numbers. */
export function randomLoops(rng: Rng) {
  const pick = (...options) => {
    const option = rng.choice(options);
    return typeof option === "function" ? option() : option;
  };
  const rarely = (common, ...rare) => (rng.uniform() < 0.85 ? pick(common) : pick(...rare));
  const index = () => rarely("i", "order[i]", "almost[i]", "ks[i]", "0", "n - 1", "Math.max(0, i - 1)");
  const array = () => pick("a", "b");
  const leaf = () =>
    rarely(
      () => pick("xs[i]", "p[0]", "p[1]", "p[ks[i]]", "t", "0.3", () => `${array()}[${index()}]`),
      "u",
      "count / 50",
      "total / 50",
      "state[0]",
      "state.length",
      "sums[1] / 50",
      "list.length / 50",
      "[t, p[2], 1][ks[i]]",
      "alias[i]",
      "ragged[i].reduce((s, v) => s + v * p[2], 0)",
      "wide[i].reduce((s, v, k) => s + v * p[k % 3], t) / 5",
      "wide[i].reduce((s, v) => s + Math.sin(v * p[1]), 0) / 5",
      "xs[Math.floor(Math.abs(Math.sin(t + 0.123)) * 9.7)]",
      "p[Math.floor(Math.abs(Math.sin(t + 0.123)) * 2.9)]",
      "((t + 0.123) % (2 + p[0]))",
      () => `settle(${pick("t", "xs[i]")}, ${pick("p[2]", "xs[i]", "0.5")})`,
    );
  const number = () =>
    pick(
      leaf,
      () => `(${leaf()} ${pick("+", "-")} ${leaf()})`,
      () => `${leaf()} * Math.sin(${leaf()})`,
      () => `Math.cos(${leaf()} + ${leaf()})`,
      () => `(${test()} ? ${leaf()} : ${leaf()})`,
    );
  const test = () =>
    pick("ks[i] === 1", "i > 0", "i === n - 2", "xs[i] > 0", () => `${leaf()} > 0.1234`, "t + p[0] < 0.21");
  const statement = (depth: number): string =>
    rarely(
      () =>
        pick(
          () => `total ${pick("+=", "-=")} ${number()};`,
          () => `t = Math.sin(${number()});`,
          () => `${array()}[${index()}] ${pick("=", "+=")} Math.sin(${number()});`,
          () =>
            depth > 0
              ? `if (${test()}) { ${block(depth - 1)} } else { ${pick("", () => block(depth - 1))} }`
              : "",
        ),
      () => `u = u / 2 + Math.sin(${number()});`,
      () => `u = ${number()};`,
      () => `total = ${number()} + total;`,
      () => `count += ${pick("1", "ks[i]", "xs[i]")};`,
      () => `sums[${pick("1", "ks[i]")}] += ${number()};`,
      () => `list.push(${number()});`,
      () => `state = state.map((v, k) => Math.sin(v + state[1 - k] / 2 + t) / 2);`,
      () => `state = [${pick("state[1] / 2", "t")}, ${pick("state[0] / 2 + t", "1")}];`,
      () => `state[0] = Math.sin(${number()});`,
      () => `if (${test()}) continue;`,
      () => `if (${test()} && p[1] > 0.5) return ${pick("0.5", "0.5", "-2", "t")};`,
      () => `if (${test()} && t > 1e6) throw new Error("never");`,
      () => `if (${test()} && i > 10) break;`,
      () =>
        `for (let left = 1.37 + Math.sin(${number()}); left > 0.3; left /= 2.1) { ${pick("t", "total", "u")} += left / 9; }`,
      () =>
        `do { t = t / 2 + 0.01; if (t < -0.2) continue; ${pick("", "total += t / 3;")} } while (Math.abs(t) > 0.1234);`,
    );
  const block = (depth: number) => Array.from({ length: pick(1, 2, 3) }, () => statement(depth)).join(" ");
  const head = () =>
    rarely(
      "let i = 0; i < n; i++",
      "let i = n - 1; i >= 0; i--",
      "let i = 1; i <= n - 1; i += 2",
      "let i = 0; i < a.length; i++",
    );
  const loop = () => `for (${head()}) { let t = ${pick("xs[i]", "xs[i] * p[0]", "p[1]")}; ${block(1)} }`;
  const loops = Array.from({ length: pick(1, 2, 3) }, () =>
    rarely(
      loop,
      () => `if (p[2] > -0.3) ${loop()}`,
      () => `for (const r of [0, 1]) ${loop()}`,
    ),
  );
  return `function random(p) {
  const settle = (start, pull) => {
    let x = start;
    for (let k = 0; k < ${pick(6, 200)}; k++) {
      const next = Math.sin(x + pull) / 3 + start;
      if (Math.abs(next - x) < ${pick("1e-12", "0.0123")}) ${pick("return next;", "break;")}
      x = next;
    }
    return x;
  };
  let total = 0, count = 0, u = ${pick("0.5", "p[2]")}, state = [p[0], 0.2];
  const a = xs.slice(), b = xs.map((x) => x * p[1]), alias = ${pick("a", "b")}, sums = [0, 0, 0], list = [];
  ${loops.join("\n  ")}
  const weighed = (values) => values.reduce((sum, value, i) => sum + value * Math.cos(i), 0);
  return total + xs[Math.floor(Math.abs(count)) % n] + ${pick("u + state[0]", "state[1]", "0")} + weighed(a) + weighed(b) + weighed(sums) + weighed(list);
}`;
}
