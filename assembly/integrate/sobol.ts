// Sobol points in Gray-code order (Antonov and Saleev, 1979), under Owen's nested scrambling done by hashing
// (Laine and Karras, 2011). Words hold a coordinate's binary digits backwards: the lowest bit is worth a half.
import { ReadInts, scratchInts, WriteDoubles } from "../memory/arrays";
import { TWO_TO_MINUS_52 } from "../random/scales";
import { KEY_WORDS, mixWord } from "./hash";
import { lowestSetBit, multiplyWords } from "./words";

/** Direction numbers for each axis, and so the log2 of the most points. */
export const SOBOL_BITS = 30;
const TWO_TO_26: f64 = 67108864;

/** @inline */
function reverseBits(word: i32): i32 {
  word = ((word >>> 1) & 0x55555555) | ((word & 0x55555555) << 1);
  word = ((word >>> 2) & 0x33333333) | ((word & 0x33333333) << 2);
  word = ((word >>> 4) & 0x0f0f0f0f) | ((word & 0x0f0f0f0f) << 4);
  word = ((word >>> 8) & 0x00ff00ff) | ((word & 0x00ff00ff) << 8);
  return (word >>> 16) | (word << 16);
}

/** Each step flips a digit by a function of the digits before it. The first makes the result exactly uniform. @inline */
function scrambleRound(word: i32, offset: i32, factor: i32): i32 {
  word = multiplyWords((word + offset) | 0, factor | 1);
  return word ^ multiplyWords(word, factor << 1);
}

function fillUnscrambled(directions: ReadInts, start: i32, first: i32, count: i32, words: ReadInts): void {
  let word = 0;
  for (let gray = first ^ (first >> 1); gray !== 0; gray &= gray - 1) {
    word ^= directions[start + lowestSetBit(gray)];
  }
  words[0] = word;
  for (let i = 1; i < count; i++) {
    word ^= directions[start + lowestSetBit(first + i)];
    words[i] = word;
  }
}

/**
 * Writes points `first` to `first + count` of each scrambling in turn, strictly inside the unit cube. There is a
 * key for each axis of each scrambling.
 */
export function fillSobol(
  directions: ReadInts,
  keys: ReadInts,
  dimension: i32,
  replicates: i32,
  first: i32,
  count: i32,
  out: WriteDoubles,
): void {
  const words = scratchInts(count);
  for (let axis = 0; axis < dimension; axis++) {
    fillUnscrambled(directions, axis * SOBOL_BITS, first, count, words);
    for (let replicate = 0; replicate < replicates; replicate++) {
      const key0 = keys[(replicate * dimension + axis) * KEY_WORDS];
      const key1 = keys[(replicate * dimension + axis) * KEY_WORDS + 1];
      const key2 = mixWord(key1);
      const key3 = mixWord(key0 ^ key2);
      const key4 = mixWord(key3);
      const key5 = mixWord(key4 ^ key1);
      const key6 = mixWord(key5);
      let at = replicate * count * dimension + axis;
      for (let i = 0; i < count; i++) {
        // With only two rounds, the error of a replicate has heavy tails, which its interval does not allow for.
        const twice = scrambleRound(scrambleRound(words[i] ^ key0, key1, key2), key3, key4);
        const digits = reverseBits(scrambleRound(twice, key5, key6));
        // Twenty more digits, so that a quantile function can reach as far into a tail as with plain draws.
        const rest = ((digits & 63) << 20) | (multiplyWords(digits ^ key1, key2 | 1) >>> 12);
        out[at] = (((digits >>> 6) as f64) * TWO_TO_26 + (rest as f64) + 0.5) * TWO_TO_MINUS_52;
        at += dimension;
      }
    }
  }
}
