import type { MessagePort } from 'node:worker_threads';
import { pino } from 'pino';
import { Daemon } from './daemon.js';
import { HEARTBEAT_MS, type Order, type Watchdog } from './watchdog.js';

/** Runs the daemon in this thread, until the supervisor at the other end of the port stops it or the store fails. */
export async function serve(root: string, supervisor: MessagePort): Promise<void> {
  const log = pino(
    { base: undefined, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    pino.destination({ dest: 1, sync: true }),
  );
  const watchdog: Watchdog = (report) => supervisor.postMessage(report);
  setInterval(() => watchdog({ type: 'heartbeat' }), HEARTBEAT_MS).unref();

  const stopping = new AbortController();
  const stopped = new Promise<undefined>((resolve) => {
    stopping.signal.addEventListener('abort', () => resolve(undefined));
  });
  const starting = Daemon.start(root, log, { stopping: stopping.signal, watchdog });
  const reload = (daemon: Daemon): Promise<void> =>
    daemon
      .reload(true)
      .catch((cause: Error) =>
        log.error({ code: 'bad-config' }, `the configuration was not reloaded: ${cause.message}`),
      );
  supervisor.on('message', (order: Order) => {
    if (order === 'stop') stopping.abort();
    // A failure to start is reported below.
    else if (!stopping.signal.aborted) starting.then(reload, () => {});
  });
  supervisor.unref();

  const daemon = await starting;
  const failure = await Promise.race([stopped, daemon.failed]);
  await daemon.stop();
  if (failure) throw failure;
  log.info('stopped');
}
