// The CRC-32 of zlib and PNG, four bytes at a time (Kounavis and Berry, 2005).

const POLYNOMIAL = 0xedb88320;
let tables: Int32Array | undefined;

/** Entry `256 k + byte` is the remainder of that byte followed by `k` zero bytes. */
function makeTables(): Int32Array {
  const made = new Int32Array(1024);
  for (let at = 0; at < made.length; at++) {
    let remainder = at < 256 ? at : made[at - 256];
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? POLYNOMIAL : 0);
    made[at] = remainder;
  }
  return made;
}

/** @internal */
export function crc32(bytes: Uint8Array): number {
  tables ??= makeTables();
  const table = tables;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let crc = -1;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc ^= view.getInt32(at, true);
    crc =
      table[768 + (crc & 255)] ^
      table[512 + ((crc >>> 8) & 255)] ^
      table[256 + ((crc >>> 16) & 255)] ^
      table[crc >>> 24];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
}
