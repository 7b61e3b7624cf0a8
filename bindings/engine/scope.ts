// Resources that last for one synchronous piece of work: table ids and arrays held in WebAssembly memory.

const cleanups: (() => void)[] = [];

/** Runs `work`, then releases whatever it acquired, latest first, even if it throws. Scopes nest. */
export function scoped<Result>(work: () => Result): Result {
  const depth = cleanups.length;
  try {
    return work();
  } finally {
    while (cleanups.length > depth) cleanups.pop()?.();
  }
}

/** Registers a release with the innermost `scoped` call. */
export function onScopeExit(cleanup: () => void): void {
  cleanups.push(cleanup);
}
