import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/run-folder.ts",
    maxWorkers: "100%",
    // Files share a process, so that the sources are loaded and optimised once. Each test leaves it as it found it.
    isolate: false,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
