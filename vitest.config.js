import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** These replace a module, which no other file may see. */
const mocking = ['test/debugger/long-paths.test.ts'];

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: availableParallelism(),
    // The limits are only there to end a hang: no test measures time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      // Loading the sources and Z3, and warming them up, costs seconds. So each worker does it once for all its files.
      {
        extends: true,
        test: { name: 'shared', include: ['test/**/*.test.{ts,tsx}'], exclude: mocking, isolate: false },
      },
      { extends: true, test: { name: 'apart', include: mocking } },
    ],
  },
});
