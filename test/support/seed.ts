import fc from 'fast-check';

// Property tests are repeatable. SEED=n explores elsewhere.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20260), numRuns: 200 });
