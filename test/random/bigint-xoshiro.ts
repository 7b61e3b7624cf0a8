// xoshiro256++ and SplitMix64 straight from their papers' definitions, as an oracle.
const word = (x: bigint) => BigInt.asUintN(64, x);
const rotate = (x: bigint, by: bigint) => word(x << by) | (x >> (64n - by));

export function splitMix(seed: bigint) {
  return [1n, 2n, 3n, 4n].map((step) => {
    const a = word(seed + step * 0x9e3779b97f4a7c15n);
    const b = word((a ^ (a >> 30n)) * 0xbf58476d1ce4e5b9n);
    const c = word((b ^ (b >> 27n)) * 0x94d049bb133111ebn);
    return c ^ (c >> 31n);
  });
}

export const output = ([a, , , d]: bigint[]) => word(rotate(word(a + d), 23n) + a);

export const successor = ([a, b, c, d]: bigint[]) => [
  a ^ d ^ b,
  b ^ c ^ a,
  c ^ a ^ word(b << 17n),
  rotate(d ^ b, 45n),
];

const join = (words: bigint[]) => words.reduce((all, part, i) => all | (part << BigInt(64 * i)), 0n);
const split = (all: bigint) => [0n, 64n, 128n, 192n].map((shift) => word(all >> shift));

function apply(columns: bigint[], vector: bigint) {
  const bits = vector.toString(2);
  let image = 0n;
  for (let i = 0; i < bits.length; i++) if (bits[bits.length - 1 - i] === "1") image ^= columns[i];
  return image;
}

const powers = [Array.from({ length: 256 }, (_, bit) => join(successor(split(1n << BigInt(bit)))))];

/** The state 2^k steps on, by squaring the transition matrix over GF(2). No jump polynomial is involved. */
export function leap(state: bigint[], k: number) {
  while (powers.length <= k) {
    const last = powers[powers.length - 1];
    powers.push(last.map((column) => apply(last, column)));
  }
  return split(apply(powers[k], join(state)));
}
