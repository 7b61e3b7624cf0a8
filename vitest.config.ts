import { defineConfig } from "vitest/config";

// Tests import the built package by name. Node loads it directly, as it would for a user.
const common = { server: { deps: { external: [/\/dist\//] } }, testTimeout: 120_000, isolate: false };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...common,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{reference,browser,redis,package}/**"],
        },
      },
      { test: { ...common, name: "reference", include: ["test/reference/**/*.test.ts"] } },
    ],
  },
});
