// Chromium, and a static server on a loopback port for it to visit.
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".css": "text/css",
};

/** Uses the program in CHROMIUM, or the first on the PATH. */
export function launchChromium(): Promise<Browser> {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("Chromium is not on the PATH. Install it, or set CHROMIUM.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

export interface Site {
  url: string;
  close(): void;
}

/** Serves `pages` by path, and any other path from `folder`. */
export async function serve(
  folder: string,
  pages: Record<string, string> = {},
  headers: Record<string, string> = {},
): Promise<Site> {
  const server = createServer((request, response) => {
    const path = new URL(request.url ?? "", "http://127.0.0.1").pathname.replace(/\/$/, "/index.html");
    const file = join(folder, path);
    const body = pages[path] ?? (existsSync(file) ? readFileSync(file) : undefined);
    response
      .writeHead(body === undefined ? 404 : 200, {
        "content-type": TYPES[extname(path)] ?? "text/plain",
        ...headers,
      })
      .end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close(): void {
      server.close();
      server.closeAllConnections();
    },
  };
}

/** Opens a page and returns what its script passes to `reportOutcome`. An uncaught error rejects. */
export async function outcomeOf(browser: Browser, url: string): Promise<unknown> {
  const page = await browser.newPage();
  try {
    return await new Promise((resolve, reject) => {
      page.on("pageerror", reject);
      page.on("console", (message) => {
        if (message.text().startsWith("outcome "))
          resolve(JSON.parse(message.text().slice("outcome ".length)));
      });
      page.goto(url).catch(reject);
    });
  } finally {
    await page.close();
  }
}

/** Source text that hands the value of `expression` to `outcomeOf`. */
export const reportOutcome = (expression: string): string =>
  `console.log("outcome " + JSON.stringify(${expression}));`;

export const PAGE = '<!doctype html><meta charset="utf-8"><script type="module" src="./main.js"></script>';
