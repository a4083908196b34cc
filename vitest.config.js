import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The limits are only there to end a hang: no test measures time.
  test: { include: ['test/**/*.test.{ts,tsx}'], testTimeout: 180_000, hookTimeout: 180_000 },
});
