import { defineConfig } from 'vitest/config';

/** These replace modules, methods or the time zone, so each needs a process of its own. */
const MOCKING = [
  'test/{daemon,sync/io}/file-sets.test.ts',
  'test/faults/{nth,outbox,replaced}.test.ts',
  'test/sync/delivery/digest-cache.test.ts',
  'test/sync/io/handles.test.ts',
  'test/sync/review/config-check.test.ts',
  'test/sync/rules/histories.test.ts',
  'test/web/parts.test.ts',
];

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // The default spares one core, which would leave a single worker on a small machine.
    maxWorkers: '100%',
    projects: [
      {
        extends: true,
        // Loading and warming up the product again for each file would take a third of the time.
        test: { name: 'main', include: ['test/**/*.test.ts'], exclude: ['test/system/**', ...MOCKING], isolate: false },
      },
      { extends: true, test: { name: 'mocking', include: MOCKING } },
      // These need programs from the system's package manager; .ci/run installs them.
      { extends: true, test: { name: 'system', include: ['test/system/**/*.test.ts'], testTimeout: 600_000 } },
    ],
    setupFiles: ['test/support/seed.ts'],
  },
});
