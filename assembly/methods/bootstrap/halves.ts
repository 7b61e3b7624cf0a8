// Products of unsigned 32-bit integers, which are held in the bits of an i32.

/** The high half of the product. @inline */
export function highProduct(a: i32, b: i32): i32 {
  return (((a as u32 as u64) * (b as u32 as u64)) >> 32) as i32;
}

/** Whether the low half of the product is below `limit`. @inline */
export function isLowProductBelow(a: i32, b: i32, limit: i32): bool {
  return ((a * b) as u32) < (limit as u32);
}

/** 2^32 modulo `bound`. @inline */
export function excessOver(bound: i32): i32 {
  return ((-bound as u32) % (bound as u32)) as i32;
}
