// Moves a module's floating-point constants into memory. V8 rebuilds a constant from integer instructions on every
// pass of a loop, three or four for a SIMD value, where a load takes one.

/** Reserved at the start of each module's static memory. */
export const POOL_BYTES = 8192;

const SCALAR = /^ +f64\.const (-?(?:inf|\d\S*))(\n +f64x2\.splat)?$/gm;
const VECTOR = /^ +v128\.const i32x4 (.+)$/gm;

/** Takes asc's text output, with one instruction a line, and returns a binary. */
export async function poolConstants(text: string, poolStart: number): Promise<Uint8Array> {
  const pool: Buffer[] = [];
  const addresses = new Map<string, number>();
  let end = poolStart;

  function load(instruction: string, bytes: Buffer, original: string): string {
    // Zero is a single instruction already.
    if (bytes.every((byte) => byte === 0)) return original;
    const key = bytes.toString("hex");
    if (!addresses.has(key)) {
      addresses.set(key, end);
      pool.push(bytes);
      end += bytes.length;
    }
    return `  i32.const 0\n  ${instruction} offset=${addresses.get(key)}`;
  }

  // Vectors go first, so that they stay aligned.
  const code = text
    .replace(VECTOR, (original, words: string) =>
      load("v128.load", Buffer.from(Uint32Array.from(words.split(" "), Number).buffer), original),
    )
    .replace(SCALAR, (original, value: string, splat?: string) => {
      const bytes = Buffer.from(Float64Array.of(Number(value.replace("inf", "Infinity"))).buffer);
      return load(splat ? "v128.load64_splat" : "f64.load", bytes, original);
    });
  if (end - poolStart > POOL_BYTES) throw new Error("A kernel module has too many constants. Split it.");

  const escaped = Buffer.concat(pool).toString("hex").replace(/../g, "\\$&");
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const segment = escaped && `(data $pool (i32.const ${poolStart}) "${escaped}")`;
  const module = binaryen.parseText(code.replace(/\)\s*$/, () => `${segment})`));
  module.setFeatures(
    binaryen.Features.SIMD128 |
      binaryen.Features.BulkMemory |
      binaryen.Features.BulkMemoryOpt |
      binaryen.Features.NontrappingFPToInt |
      binaryen.Features.SignExt |
      binaryen.Features.MutableGlobals,
  );
  if (!module.validate()) throw new Error("Pooling constants broke a kernel module.");
  return module.emitBinary();
}
