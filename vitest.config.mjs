import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.mjs"],
    globalSetup: "test/support/pack.mjs",
    testTimeout: 120_000,
    hookTimeout: 300_000,
    restoreMocks: true,
  },
});
