// Functions for runs that go to workers. As CommonJS, this is one module to the test runner and to Node's loader.
const { appendFileSync, existsSync } = require("node:fs");

exports.bowl = (x) => -0.5 * (x[0] ** 2 + (x[1] - x[0]) ** 2);
exports.square = (x) => x * x;
exports.likelihood = (x) => -2 * (x - 1) ** 2;
exports.identity = (x) => x;
exports.drift = { sample: (rng, x) => x.map((value) => value + rng.normal()), symmetric: true };
exports.transition = (x, rng) => x + rng.normal();
exports.observation = (y, x) => -0.5 * (y - x) ** 2;
exports.stateSpace = (level) => ({
  initial: { sample: (rng) => level + rng.normal() },
  transition: exports.transition,
  observation: exports.observation,
});
exports.tour = {
  f: ({ stops }) => stops.reduce((length, stop, i) => length + Math.abs(stop - stops.at(i - 1)), 0),
  neighbor({ stops }, rng) {
    const [i, j] = [rng.integer(0, stops.length), rng.integer(0, stops.length)];
    return { stops: stops.with(i, stops[j]).with(j, stops[i]) };
  },
};
exports.level = (m) => {
  const noise = m.data("noise", 1);
  return {
    initial: m.normal(0, 1),
    transition: (x) => m.normal(x, 1),
    observation: (_y, x) => m.normal(x, noise),
  };
};
exports.spin = (spins, i) => 0.4 * spins[i] * spins[(i + 1) % 3] + 0.4 * spins[i] * spins[(i + 2) % 3];
exports.powers = (x) => [x[0] * x[1], x[0] ** 2];
exports.project = ({ build, delays }, rng) => [build + delays * rng.uniform(), +(delays > 2)];
exports.first = (x) => x[0];
exports.split = ([mean], [gap]) => [mean - gap, mean + gap];
exports.join = ([a, b]) => [(a + b) / 2, (b - a) / 2];

exports.failsInTail = (x) => {
  if (x > 4.2) throw new RangeError("too far out");
  return x;
};
exports.exits = () => process.exit(3);

/** In a process with STALL_FILE set, this writes to that file a few shards in, and waits until it is removed. */
let calls = 0;
exports.stalls = (x) => {
  if (++calls === 20_000 && process.env.STALL_FILE) {
    appendFileSync(process.env.STALL_FILE, "stalled");
    while (existsSync(process.env.STALL_FILE))
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  }
  return x * x;
};
