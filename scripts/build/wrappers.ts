// Writes the TypeScript face of a kernel module. A wrapper takes ordinary typed arrays, moves them in and out
// of WebAssembly memory as its parameter types ask, and calls the plain twin when WebAssembly is not in use.
import type { CompiledModule, Signature } from "./compile.js";

interface ArrayType {
  accepts: string;
  enter: string;
  leave?: string;
}

const DOUBLES = "Float64Array | m.Resident";
const ARRAY_TYPES: Record<string, ArrayType | undefined> = {
  Doubles: { accepts: DOUBLES, enter: "copyDoublesIn", leave: "copyDoublesOut" },
  ReadDoubles: { accepts: DOUBLES, enter: "copyDoublesIn" },
  WriteDoubles: { accepts: DOUBLES, enter: "reserveDoubles", leave: "copyDoublesOut" },
  Density: { accepts: DOUBLES, enter: "copyDoublesIn" },
  Ints: { accepts: "Int32Array", enter: "copyIntsIn", leave: "copyIntsOut" },
  ReadInts: { accepts: "Int32Array", enter: "copyIntsIn" },
  WriteInts: { accepts: "Int32Array", enter: "reserveInts", leave: "copyIntsOut" },
  RngState: { accepts: "Int32Array", enter: "copyIntsIn", leave: "copyIntsOut" },
};
const SCALAR_TYPES: Record<string, string | undefined> = {
  i32: "number",
  usize: "number",
  f64: "number",
  bool: "boolean",
  void: "void",
};

function typeOf(type: string, kernel: string): string {
  const mapped = ARRAY_TYPES[type]?.accepts ?? SCALAR_TYPES[type];
  if (!mapped) throw new Error(`Kernel ${kernel} uses the type ${type}, which cannot cross to JavaScript.`);
  return mapped;
}

function wasmCall({ name, parameters, returns }: Signature): string {
  const arrays = parameters.flatMap((p) => {
    const type = ARRAY_TYPES[p.type];
    return type ? [{ name: p.name, ...type }] : [];
  });
  const values = parameters.map((p) => {
    if (ARRAY_TYPES[p.type]) return `${p.name}$`;
    return p.type === "bool" ? `+${p.name}` : p.name;
  });
  return [
    "const exports$ = m.prepare(kernelModule);",
    "const mark$ = m.stackMark();",
    "try {",
    ...arrays.map((a) => `const ${a.name}$ = m.${a.enter}(${a.name});`),
    `${returns === "void" ? "" : "const result$ = "}exports$.${name}(${values.join(", ")});`,
    ...arrays.filter((a) => a.leave).map((a) => `m.${a.leave}(${a.name}$, ${a.name});`),
    { void: "", bool: "return result$ !== 0;" }[returns] ?? "return result$;",
    "} finally { m.stackRelease(mark$); }",
  ].join("\n");
}

function plainCall({ name, parameters, returns }: Signature): string {
  const values = parameters.map((p) =>
    ARRAY_TYPES[p.type]?.accepts === DOUBLES ? `${p.name} as Float64Array` : p.name,
  );
  return `${returns === "void" ? "" : "return "}plain.${name}(${values.join(", ")});`;
}

function wrapper(signature: Signature, hasPlainTwin: boolean): string {
  const { name, parameters, returns } = signature;
  const list = parameters.map((p) => `${p.name}: ${typeOf(p.type, name)}`).join(", ");
  const body = hasPlainTwin
    ? `if (WITH_WASM && m.usesWasm()) {\n${wasmCall(signature)}\n} else {\n${plainCall(signature)}\n}`
    : wasmCall(signature);
  return `export function ${name}(${list}): ${typeOf(returns, name)} {\n${body}\n}\n`;
}

export function wrappersFor(entry: string, compiled: CompiledModule, hasPlainTwin: boolean): string {
  return [
    `// Generated from ${entry}.`,
    'import * as m from "../../bindings/engine/marshal.js";',
    hasPlainTwin ? `import * as plain from "../../${entry.replace(/\.ts$/, "")}";` : "",
    `export const kernelModule: m.KernelModule = { base64: WITH_WASM ? "${compiled.base64}" : "", exports: undefined };`,
    ...compiled.signatures.map((signature) => wrapper(signature, hasPlainTwin)),
  ].join("\n");
}
