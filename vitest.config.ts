import { defineConfig } from "vitest/config";

export default defineConfig({
  // One package ships source maps without their sources, and vite would say so for each file.
  logLevel: "error",
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    // Many tests start the real command. No test asserts on time, so these only catch a hang.
    testTimeout: 120_000,
    hookTimeout: 300_000,
    maxWorkers: "100%",
    // It imports JSON with no attribute, which only a bundler takes.
    server: { deps: { inline: [/@actions\/workflow-parser/] } },
  },
});
