// Recognises built-in objects from any realm. An iframe, `node:vm` and Jest each have their own `Float64Array`, `Map`
// and `Promise`, so `instanceof` would miss theirs.

interface BuiltIns {
  ArrayBuffer: ArrayBuffer;
  BigUint64Array: BigUint64Array;
  Date: Date;
  Float64Array: Float64Array;
  Int32Array: Int32Array;
  Map: Map<unknown, unknown>;
  Set: Set<unknown>;
  Uint8Array: Uint8Array;
  URL: URL;
}

/** Whether `value` is of the built-in class with this name, or of a subclass. */
export function isBuiltIn<Name extends keyof BuiltIns>(value: unknown, name: Name): value is BuiltIns[Name] {
  if (typeof value !== "object" || value === null) return false;
  const tag = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  // A date has no tag of its own.
  return name === "Date" ? Object.prototype.toString.call(value) === "[object Date]" : tag === name;
}

/** The name of the built-in class that `value` is of. It is "Object" for a plain object, and for one of a user's class. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/** Whether `value` holds only fields, and is no array, map, date or the like. */
export function isObjectOfFields(value: unknown): value is Record<string, unknown> {
  return classOf(value) === "Object";
}

/** Whether `await` would wait for `value`. */
export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}

/** Whether `thrown` is a built-in error of one of these kinds. */
export function isErrorNamed(thrown: unknown, ...names: string[]): thrown is Error {
  return names.includes((thrown as Error | null | undefined)?.name as string);
}
