// Adds a warning to a result that has been built already.
import type { Warning } from "./errors.js";

/** @internal The warning is saved with the result too, if its JSON has warnings. */
export function appendWarning(result: object, warning: Warning): void {
  // A result may work its own warnings out when they are first read.
  const own = Object.hasOwn(result, "warnings")
    ? Object.create(null, { warnings: Object.getOwnPropertyDescriptor(result, "warnings") ?? {} })
    : Object.getPrototypeOf(result);
  const get = (): Warning[] => [...(Reflect.get(own, "warnings", result) ?? []), warning];
  Object.defineProperty(result, "warnings", { get, enumerable: true, configurable: true });
  const { toJSON } = result as { toJSON?: (...args: unknown[]) => { warnings?: Warning[] } };
  if (!toJSON) return;
  const value = (...args: unknown[]): unknown => {
    const saved = toJSON.apply(result, args);
    const lacksIt = saved.warnings?.every(({ message }) => message !== warning.message);
    return lacksIt ? { ...saved, warnings: [...(saved.warnings ?? []), warning] } : saved;
  };
  Object.defineProperty(result, "toJSON", { value, configurable: true, writable: true });
}
