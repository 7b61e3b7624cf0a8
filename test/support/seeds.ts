// FERMIAC_TEST_SEED=n moves every statistical and property test to other seeds.
const shift = Number(process.env.FERMIAC_TEST_SEED ?? 0);

export const seed = (index = 0) => 1_000_003 * shift + index;

export const seeds = (count: number) => Array.from({ length: count }, (_, index) => seed(index));

/** Parameters for `fc.assert`. */
export const properties = (numRuns = 100) => ({ seed: seed(1), numRuns });
