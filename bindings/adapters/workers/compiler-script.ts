// blob-compiler.ts as text. It is a file of its own in the package, which a page loads only if it needs it.
export const source: string = WEB_WORKER_SCRIPTS.compiler;
