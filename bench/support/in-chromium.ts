// Measures workloads in Chromium, each in a fresh page.
import { buildSync } from "esbuild";
import { launchChromium, outcomeOf, PAGE, reportOutcome, serve } from "../../test/support/chromium.js";
import type { Host, Measurement } from "./workload.js";

/** Only an isolated page has a clock finer than 100 µs. */
const ISOLATED = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

function scriptFor(file: string): string {
  const contents = `
    import workloads from ${JSON.stringify(file)};
    import { measure } from "./bench/support/measure.ts";
    ${reportOutcome("measure(workloads[Number(location.search.slice(1))])")}`;
  return buildSync({ stdin: { contents, resolveDir: "." }, bundle: true, format: "esm", write: false })
    .outputFiles[0].text;
}

export async function chromiumHost(): Promise<Host> {
  const browser = await launchChromium();
  const pages: Record<string, string> = { "/index.html": PAGE };
  const site = await serve("dist", pages, ISOLATED);
  let bundled: string | undefined;
  return {
    name: `Chromium ${browser.version()}`,
    async measure(file, index): Promise<Measurement> {
      if (bundled !== file) pages["/main.js"] = scriptFor(file);
      bundled = file;
      return (await outcomeOf(browser, `${site.url}?${index}`)) as Measurement;
    },
    async close(): Promise<void> {
      site.close();
      await browser.close();
    },
  };
}
