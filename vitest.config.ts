import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { SkipReporter } from './tests/support/skip-reporter.js';

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === 'soak' ? ['tests/**/faults.test.ts', 'tests/**/*.soak.ts'] : ['tests/**/*.test.ts'],
    // Much of the time goes in waiting for servers, so even two cores are both used.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Only a guard against hanging: no test asserts on time.
    testTimeout: 180_000,
    hookTimeout: 30_000,
    reporters: ['default', new SkipReporter()],
  },
}));
