// npm run stan:functions: writes the manual's list of Stan's built-in functions, from those that the library has.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

export const PAGE = "docs/stan-functions.md";
const SUFFIXES = ["lpdf", "lpmf", "cdf", "lcdf", "lccdf", "rng"];
const OF_DISTRIBUTION = new RegExp(`^(.+)_(${SUFFIXES.join("|")})$`);
/** These take a function or any number of arguments, so stanc3 lists no signatures for them. */
const VARIADIC = [
  ...["rk45", "bdf", "adams", "ckrk"].flatMap((method) => [`ode_${method}`, `ode_${method}_tol`]),
  ...["dae", "solve_newton", "solve_powell", "laplace_marginal"].flatMap((name) => [name, `${name}_tol`]),
  "ode_adjoint_tol_ctl",
  "reduce_sum",
  "reduce_sum_static",
];

/** The table of functions, and what they are written with. The package does not export them, so this bundles them. */
export function loadBuiltIns(): Record<string, never> {
  const { outputFiles } = buildSync({
    stdin: {
      resolveDir: "bindings/languages/stan",
      contents: 'export * from "./translate/built-ins.js"; export * from "./code/index.js";',
    },
    bundle: true,
    format: "cjs",
    write: false,
    resolveExtensions: [".plain.ts", ".ts", ".js"],
    define: { WITH_WASM: "true" },
  });
  const bundle = { exports: {} };
  new Function("module", outputFiles[0].text)(bundle);
  return bundle.exports;
}

const code = (name: string): string => `\`${name}\``;
const paragraph = (names: readonly string[]): string =>
  names
    .map(code)
    .join(", ")
    .replace(/(.{100,}?,) /g, "$1\n");

export async function functionsPage(): Promise<string> {
  const { dump_stan_math_signatures: signatures } = await import("stanc3");
  const own = new Set(Object.keys(loadBuiltIns().BUILT_INS));
  const listed = signatures().match(/^\w+(?=\()/gm) ?? [];
  const all = [...new Set([...listed, ...VARIADIC])].sort((a, b) => a.localeCompare(b, "en"));
  const supported = all.filter((name) => own.has(name));
  const distributions = new Set(supported.flatMap((name) => OF_DISTRIBUTION.exec(name)?.[1] ?? []));
  const rows = [...distributions].map((name) => {
    const suffixes = SUFFIXES.filter((suffix) => own.has(`${name}_${suffix}`));
    return `| ${code(name)} | ${suffixes.map((suffix) => code(`_${suffix}`)).join(" ")} |`;
  });
  return `# Stan's built-in functions

A [Stan program](stan.md) may use every operator, and ${supported.length} of Stan's ${all.length} named functions, in all their
forms but the complex ones. \`npm run stan:functions\` writes this page.

## Distributions

Each density also works with \`~\`, and as \`_lupdf\` or \`_lupmf\`.

| Distribution | Functions |
|---|---|
${rows.join("\n")}

## Other functions

${paragraph(supported.filter((name) => !OF_DISTRIBUTION.test(name)))}

## Not supported

A program that calls any of these is refused when it is loaded.

${paragraph(all.filter((name) => !own.has(name)))}
`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await functionsPage());
