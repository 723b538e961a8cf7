import { createRequire } from 'node:module';
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';
import { onHugeLine } from '../sync/base/huge-line.js';

/*
 * Each flag is here because the benchmark's 200,000 lines are measurably worse without it. Measure CPU time and peak
 * memory before adding one. V8 prints an error for a flag that it lacks, so keep each to the versions that need it.
 */

const FLAGS = [
  // Features live as long as their batch. If many survive a collection, V8 starts to allocate them in the old
  // generation, where they pile up. A full export on Node 20 then takes 187 MB in place of 129, and on Node 24 an
  // occasional first import takes 296 MB in place of 190.
  '--no-allocation-site-pretenuring',
  // Little survives a collection of the young generation, so waking other threads for it costs more than they save,
  // above all while the worker thread has the second core. A full export takes an eighth less CPU time.
  '--no-parallel-scavenge',
];

/** Node 20 has only the expensive optimising compiler. Node 24 is as fast without these flags. */
const FLAGS_OF_NODE_20 = [
  // Optimise a function later, since a short command ends before most optimised code has paid for its compilation.
  // A snapshot takes 0.85 s of CPU time in place of 1.15, and 6 MB less.
  '--interrupt-budget=300000',
  // Inline less, so that the compiler needs less memory. This saves another 3 MB in a snapshot.
  '--max-inlined-bytecode-size-cumulative=200',
];

/** Node has its own modules precompiled, but V8 refuses that code once a flag has changed. So these are loaded first. */
const COMMON_MODULES = ['crypto', 'fs/promises', 'net', 'readline', 'timers/promises', 'worker_threads', 'zlib'];

/**
 * V8 enlarges each thread's young generation while many objects survive: to two halves of 16 MB on Node 20, and of 64 MB
 * on Node 24, where a first import then takes over 490 MB. These flags fix its size in the threads that start later.
 */
const FLAGS_OF_NODE_24 = ['--min-semi-space-size=8', '--max-semi-space-size=8'];
/** What a half of 16 MB has room for, at the least. */
const ENOUGH_YOUNG_BYTES = 15_000_000;

/** The main thread's limit is fixed once Node has started, but its growth can be stopped. */
const stopYoungGrowth = (): void => setFlagsFromString('--semi-space-growth-factor=1');

function limitYoungGrowth(): void {
  const { PerformanceObserver } = createRequire(import.meta.url)('node:perf_hooks') as typeof import('node:perf_hooks');
  const observer = new PerformanceObserver(() => {
    const young = getHeapSpaceStatistics().find((space) => space.space_name === 'new_space');
    if (!young || young.space_used_size + young.space_available_size < ENOUGH_YOUNG_BYTES) return;
    stopYoungGrowth();
    observer.disconnect();
  });
  observer.observe({ entryTypes: ['gc'] });
}

/** The vertices of a huge line all survive, and leave no room for a large young generation beside them. */
function pauseYoungGrowth(): void {
  stopYoungGrowth();
  setTimeout(() => setFlagsFromString('--semi-space-growth-factor=2'), 60_000).unref();
}

/** Only the command calls this. The library leaves the flags of its host's process alone. */
export function tuneV8(): void {
  // The bundler would drop a plain import whose names are not used.
  for (const name of COMMON_MODULES) createRequire(import.meta.url)(`node:${name}`);
  const major = Number.parseInt(process.versions.node, 10);
  setFlagsFromString([...FLAGS, ...(major === 20 ? FLAGS_OF_NODE_20 : major === 24 ? FLAGS_OF_NODE_24 : [])].join(' '));
  if (major === 24) limitYoungGrowth();
  // On Node 24, growth must not resume afterwards.
  if (major <= 24) onHugeLine(major === 24 ? stopYoungGrowth : pauseYoungGrowth);
}
