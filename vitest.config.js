import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    setupFiles: ["test/support/seed.js"],
    testTimeout: 120_000,
    maxWorkers: 2,
    // No test mocks a module or sets a global, so files can share the loaded and compiled source.
    isolate: false,
  },
});
