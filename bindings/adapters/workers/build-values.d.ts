// Constants that the build fills in.
/** The package's version. */
declare const RELEASE: string;
/** The text of a Web Worker's scripts. The `main` one and the `compiler` import the `shared` one by `sharedName`. */
declare const WEB_WORKER_SCRIPTS: Record<"main" | "shared" | "compiler" | "sharedName", string>;
