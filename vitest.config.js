import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: availableParallelism(),
    // The limits are only there to end a hang: no test measures time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
