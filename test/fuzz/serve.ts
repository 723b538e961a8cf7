// The inside of the sandbox: runs the cases that the parent process sends, under the caps that it was started with.
import { Worker } from 'node:worker_threads';

const MB = 2 ** 20;

/**
 * A thread of its own, so that it runs while a parser is stuck in a loop. It counts processor time, so that a busy
 * machine fails no case, and resident memory, because the limit on the heap does not count buffers.
 */
const WATCHDOG = `
  const { writeSync } = require('node:fs');
  const { caps, shared } = require('node:worker_threads').workerData;
  setInterval(() => {
    const deadline = Atomics.load(shared, 0);
    if (deadline === 0) return;
    const { user, system } = process.cpuUsage();
    const megabytes = Math.round(process.memoryUsage.rss() / ${MB});
    if (megabytes > Atomics.load(shared, 1)) Atomics.store(shared, 1, megabytes);
    const cap = (user + system) / 1000 > deadline ? 'time' : megabytes > caps.residentMb && 'memory';
    if (!cap) return;
    writeSync(2, 'over the cap on ' + cap + '\\n');
    process.kill(process.pid, 'SIGKILL');
  }, 20);`;
const [DEADLINE, PEAK] = [0, 1];

function processorMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function liveMb() {
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / MB;
}

/** Collects garbage only when the figure is over the cap without that, since a collection takes longer than a case. */
function keepsMoreThan(megabytes) {
  // Buffers are freed in the background, so only the second collection is sure to see them gone.
  for (let i = 0; i < 2 && liveMb() > megabytes; i++) globalThis.gc();
  return liveMb() > megabytes;
}

export function serve(drive) {
  const caps = JSON.parse(process.argv[2]);
  const shared = new Int32Array(new SharedArrayBuffer(8));
  new Worker(WATCHDOG, { eval: true, execArgv: [], workerData: { caps, shared } }).unref();
  const mostKept = liveMb() + caps.keptMb;
  process.on('message', async (fuzzCase) => {
    const start = processorMs();
    Atomics.store(shared, PEAK, 0);
    Atomics.store(shared, DEADLINE, start + caps.processorMs);
    const outcome = await drive(fuzzCase).catch((cause) => ({
      failure: 'exception',
      detail: cause?.stack ?? `${cause}`,
    }));
    Atomics.store(shared, DEADLINE, 0);
    const ms = processorMs() - start;
    const peakMb = Math.max(Atomics.load(shared, PEAK), Math.round(process.memoryUsage.rss() / MB));
    const leak = keepsMoreThan(mostKept) && {
      failure: 'leak',
      detail: `This case and those before it left over ${caps.keptMb} MB in use`,
    };
    process.send({ ...outcome, ...leak, ms, peakMb });
  });
}
