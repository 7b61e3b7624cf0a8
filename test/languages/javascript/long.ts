// npm run test:functions -- [count] [first seed]: checks many random JavaScript functions, and lists those that fail.
import { checkFunction, FUNCTIONS, LONG_LOOPS } from "./check.js";

const [count = 10_000, first = 0] = process.argv.slice(2).map(Number);
let [vector, failed] = [0, 0];
for (let seed = first; seed < first + count; seed++) {
  try {
    if (!checkFunction(seed, seed % 2 ? LONG_LOOPS : FUNCTIONS).scalarBecause) vector++;
  } catch (error) {
    console.log(`${error}`);
    failed++;
  }
}
console.log(`${count} functions checked, ${vector} of them as vector code: ${failed} failed.`);
process.exitCode = failed > 0 ? 1 : 0;
