// The parts of JavaScript's library that are written in the compiled language itself, and translated where they are
// called. They are text so that no bundler can rewrite them. `op` gives the program's operations, and `like` makes an
// empty array of the same class as another.

/** Each takes the array first. */
export const ARRAY_METHODS: Record<string, string | undefined> = {
  at: "(a, i) => a[i < 0 ? a.length + i : i]",
  push: "(a, value) => { a[a.length] = value; return a.length; }",
  forEach: "(a, f) => { for (let i = 0, n = a.length; i < n; i++) f(a[i], i, a); }",
  map: "(a, f) => { const r = like(a); for (let i = 0, n = a.length; i < n; i++) r[i] = f(a[i], i, a); return r; }",
  flatMap: "(a, f) => { const r = []; a.forEach((v, i) => append(r, f(v, i, a))); return r; }",
  flat: "(a) => a.flatMap((row) => row)",
  filter: "(a, f) => { const r = like(a); a.forEach((v, i) => { if (f(v, i, a)) r.push(v); }); return r; }",
  reduce: `(a, f, first) => {
    let total = given(first) ? first : a[0];
    for (let i = given(first) ? 0 : 1, n = a.length; i < n; i++) total = f(total, a[i], i, a);
    return total;
  }`,
  reduceRight: `(a, f, first) => {
    let total = given(first) ? first : a[a.length - 1];
    for (let i = a.length - (given(first) ? 1 : 2); i >= 0; i--) total = f(total, a[i], i, a);
    return total;
  }`,
  // These count and do not stop early, so that a test of the input stays a vector.
  some: "(a, f) => { let count = 0; a.forEach((v, i) => { count += !!f(v, i, a); }); return count > 0; }",
  every: "(a, f) => !a.some((v, i) => !f(v, i, a))",
  includes: "(a, x) => a.some((v) => v === x || (v !== v && x !== x))",
  findIndex: "(a, f) => { for (let i = 0; i < a.length; i++) if (f(a[i], i, a)) return i; return -1; }",
  find: "(a, f) => a[a.findIndex(f)]",
  indexOf: "(a, x, from = 0) => a.findIndex((v, i) => i >= within(a, from) && v === x)",
  slice: `(a, start = 0, end = a.length) => {
    const r = like(a);
    for (let i = within(a, start), n = within(a, end); i < n; i++) r.push(a[i]);
    return r;
  }`,
  fill: `(a, value, start = 0, end = a.length) => {
    if (given(value)) for (let i = within(a, start), n = within(a, end); i < n; i++) a[i] = value;
    return a;
  }`,
  set: "(a, values, start = 0) => values.slice().forEach((v, i) => { a[start + i] = v; })",
  concat: "(a, ...others) => [...a, ...others.flat()]",
  reverse: "(a) => { a.slice().forEach((v, i) => { a[a.length - 1 - i] = v; }); return a; }",
  // A merge sort, which is stable as JavaScript's is. A typed array's own order puts NaN last.
  sort: `(a, f = (x, y) => (x > y || (x !== x && y === y) ? 1 : 0)) => {
    const n = a.length, from = a.slice();
    for (let width = 1; width < n; width *= 2) {
      for (let low = 0; low < n; low += 2 * width) {
        const middle = op.min(low + width, n), high = op.min(middle + width, n);
        for (let k = low, i = low, j = middle; k < high; k++)
          a[k] = i < middle && (j === high || !(f(from[i], from[j]) > 0)) ? from[i++] : from[j++];
      }
      for (let k = 0; k < n; k++) from[k] = a[k];
    }
    return a;
  }`,
  keys: "(a) => Array.from(a, (_, i) => i)",
  values: "(a) => a",
  entries: "(a) => Array.from(a, (v, i) => [i, v])",
};

/** In a function that draws, `some` must stop as JavaScript's does, or the draws after it would differ. */
export const SOME_THAT_STOPS = { text: "(a, f) => a.findIndex(f) >= 0" };

export const MATH_FUNCTIONS: Record<string, string | undefined> = {
  ceil: "(x) => -op.floor(-x)",
  trunc: "(x) => (x < 0 ? -op.floor(-x) : op.floor(x))",
  round: "(x) => { const n = op.floor(x); return x - n >= 0.5 ? -(-1 - n) : n; }",
  sign: "(x) => (x > 0 ? 1 : x < 0 ? -1 : op.floor(x))",
  log2: "(x) => snapped(op.log(x) * Math.LOG2E)",
  log10: "(x) => snapped(op.log(x) * Math.LOG10E)",
  // One step of Newton's method restores the digits that exp and log lose.
  cbrt: `(x) => {
    const a = op.abs(x), r = op.exp(op.log(a) / 3);
    return a > 0 && a < Infinity ? (x < 0 ? -1 : 1) * snapped(r + (a / (r * r) - r) / 3) : x;
  }`,
  tan: "(x) => op.sin(x) / op.cos(x)",
  // An odd function gives -0 for -0, which the formulas and kernels would lose.
  atan: "(x) => (x === 0 ? x : op.arctangent(x))",
  tanh: "(x) => (x === 0 ? x : op.tanh(x))",
  expm1: "(x) => (x === 0 ? x : op.expm1(x))",
  asin: "(x) => x === 0 ? x : 2 * op.arctangent(x / (1 + op.sqrt((1 - x) * (1 + x))))",
  acos: "(x) => 2 * op.arctangent(op.sqrt((1 - x) / (1 + x)))",
  atan2: `(y, x) => {
    const sign = y < 0 || 1 / y < 0 ? -1 : 1;
    const behind = x < 0 || 1 / x < 0;
    if (op.abs(y) > op.abs(x)) return (sign * Math.PI) / 2 - op.arctangent(x / y);
    const slope = y === 0 && x === 0 ? 0 * sign : op.abs(y) === Infinity && x === x ? sign * Math.sign(x) : y / x;
    return behind ? op.arctangent(slope) + sign * Math.PI : Math.atan(slope);
  }`,
  sinh: "(x) => x === 0 ? x : (op.expm1(x) - op.expm1(-x)) / 2",
  cosh: "(x) => (op.exp(x) + op.exp(-x)) / 2",
  asinh: `(x) => {
    const sign = x < 0 ? -1 : 1, a = sign * x;
    return x === 0 ? x : sign * (a > 1e150 ? op.log(a) + Math.LN2 : op.log1p(a + (a * a) / (1 + op.sqrt(1 + a * a))));
  }`,
  acosh: "(x) => (x > 1e150 ? op.log(x) + Math.LN2 : op.log1p(x - 1 + op.sqrt(x - 1) * op.sqrt(x + 1)))",
  atanh: "(x) => x === 0 ? x : (op.log1p(x) - op.log1p(-x)) / 2",
  // `abs` keeps the graph from moving the scale out of the square.
  hypot: `(...xs) => {
    const squares = xs.reduce((total, x) => total + x * x, 0);
    const scale = squares > 1e300 ? 2 ** -600 : squares < 1e-300 ? 2 ** 600 : 1;
    const length = op.sqrt(xs.reduce((total, x) => total + op.square(op.abs(x * scale)), 0)) / scale;
    return xs.some((x) => op.abs(x) === Infinity) ? Infinity : length;
  }`,
  max: "(...xs) => xs.reduce((a, b) => op.max(a, b), -Infinity)",
  min: "(...xs) => xs.reduce((a, b) => op.min(a, b), Infinity)",
};

export const NUMBER_FUNCTIONS: Record<string, string | undefined> = {
  isNaN: "(x) => x !== x",
  isFinite: "(x) => x != null && op.abs(x) < Infinity",
  isInteger: "(x) => Number.isFinite(x) && op.floor(x) === x",
};

/** What the others call, and what translating syntax needs. */
export const HELPERS: Record<string, string | undefined> = {
  // A result within rounding of a whole number becomes that number, since it may be floored. `floor` keeps the
  // correction out of the gradient.
  snapped: `(x) => {
    const gap = op.floor(x + 0.5) - x;
    return x + (op.abs(gap) < 4e-16 * op.abs(x) ? op.floor(gap * 2 ** 64) / 2 ** 64 : 0);
  }`,
  within: "(a, i) => (i < 0 ? op.max(0, a.length + Math.trunc(i)) : op.min(Math.trunc(i), a.length))",
  append:
    "(a, values) => { for (let i = 0, n = values.length; i < n; i++) a[a.length] = values[i]; return a; }",
  fillFrom:
    "(r, a, f = (v) => v) => { for (let i = 0, n = a.length; i < n; i++) r[i] = f(a[i], i); return r; }",
  fillRange: "(r, n, f = (v) => v) => { for (let i = 0; i < n; i++) r[i] = f(undefined, i); return r; }",
  isNaN: "(x) => Number.isNaN(+x)",
  isFinite: "(x) => Number.isFinite(+x)",
};
