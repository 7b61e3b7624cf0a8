import { defineConfig } from "vite";

// `fermiac` resolves through the package's own exports, so the page can reach only the public API.
export default defineConfig({
  base: "./",
  cacheDir: "../build/playground-cache",
  build: { outDir: "../build/playground", emptyOutDir: true, chunkSizeWarningLimit: 1000 },
  worker: { format: "es" },
  // The scan does not follow workers, and a dependency that is found late reloads the page.
  optimizeDeps: { entries: ["index.html", "*/*worker.ts"] },
});
