import { define, homeOf } from '../command.js';

export const daemon = define(
  'daemon',
  'watch every inbox and serve every feed, logging JSON lines',
  '--home network daemon',
).action(async (_options, command) => {
  const stopped = new Promise<undefined>((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT'] as const) process.once(signal, () => resolve(undefined));
  });
  const [{ Daemon }, { pino }] = await Promise.all([import('../../daemon/daemon.js'), import('pino')]);
  const log = pino(
    { base: undefined, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    pino.destination({ sync: true }),
  );
  const stopping = new AbortController();
  void stopped.then(() => stopping.abort());
  const starting = Daemon.start(homeOf(command), log, stopping.signal);
  process.on('SIGHUP', () => {
    starting
      .then((daemon) => daemon.reload(true))
      .catch((cause: Error) =>
        log.error({ code: 'bad-config' }, `the configuration was not reloaded: ${cause.message}`),
      );
  });
  const running = await starting;
  const failure = await Promise.race([stopped, running.failed]);
  await running.stop();
  if (failure) throw failure;
  log.info('stopped');
});
