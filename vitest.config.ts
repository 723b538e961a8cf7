import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // The default spares one core, which would leave a single worker on a small machine.
    maxWorkers: '100%',
    projects: [
      {
        extends: true,
        test: { name: 'main', include: ['test/**/*.test.ts'], exclude: ['test/system/**'] },
      },
      // These need programs from the system's package manager; .ci/run installs them.
      { extends: true, test: { name: 'system', include: ['test/system/**/*.test.ts'], testTimeout: 600_000 } },
    ],
    setupFiles: ['test/support/seed.ts'],
  },
});
