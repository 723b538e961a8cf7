import type { Supervisor } from '../../daemon/supervisor.js';
import { define, homeOf } from '../command.js';

const ORDERS = { SIGHUP: 'reload', SIGTERM: 'stop', SIGINT: 'stop' } as const;

/** The main thread starts this same command again in a worker thread, and supervises it. */
export const daemon = define(
  'daemon',
  'watch every inbox and serve every feed, logging JSON lines',
  '--home network daemon',
).action(async (_options, command) => {
  // Until it has a handler, each of these signals ends the process, so nothing is loaded first.
  let supervisor: Supervisor | undefined;
  for (const [signal, order] of Object.entries(ORDERS)) process.on(signal, () => supervisor?.order(order));

  const { parentPort, Worker } = await import('node:worker_threads');
  if (parentPort) return (await import('../../daemon/serve.js')).serve(homeOf(command), parentPort);
  // The command is built as one file, so this URL is that of the whole command.
  const worker = new Worker(new URL(import.meta.url), { argv: process.argv.slice(2) });
  supervisor = new (await import('../../daemon/supervisor.js')).Supervisor(worker);
  process.exitCode = await supervisor.ended;
});
