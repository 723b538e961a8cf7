import { existsSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { failure, GeodeltaError, misuse } from '../../model/problem.js';
import { LevelStore } from '../../store/level/level-store.js';
import { asGeodeltaError } from '../base/errors.js';
import { Home } from '../base/home.js';
import type { Watched } from '../base/progress.js';
import type { Config } from '../config/config.js';
import { STORE_VARIABLE } from '../config/store-url.js';
import { publish } from '../mailbox/outbox.js';
import type { HubContext } from '../records/context.js';
import { type Connection, callDaemon, connectToDaemon } from './control.js';
import type { Hub } from './hub.js';
import { forwarding, invoke, operations } from './operations.js';
import { prepareFolders } from './partner-folders.js';

const BUSY_TIMEOUT_MS = 120_000;

async function readConfig(home: Home): Promise<Config> {
  return (await import('./load-config.js')).loadConfig(home.config);
}

/** The context under the configuration that is on disk now. */
export async function withConfig(context: HubContext): Promise<HubContext> {
  const config = await readConfig(context.home);
  if (config.store !== context.config.store)
    throw misuse('bad-config.store-changed', {}, { file: context.home.config });
  const configured = { ...context, config };
  await prepareFolders(configured);
  return configured;
}

/**
 * This file marks a home that uses PostgreSQL. Without it, a command that is run without the store's environment
 * variable would create an empty LevelDB store, and send partners feeds from that.
 */
const sharedMark = (home: Home): string => join(home.local, 'on-postgres');

async function openOwn(home: Home): Promise<Pick<HubContext, 'home' | 'store'>> {
  if (existsSync(sharedMark(home))) {
    throw misuse('bad-config.shared-home', { variable: STORE_VARIABLE }, { file: sharedMark(home) });
  }
  return { home, store: await LevelStore.open(home.store) };
}

async function openShared(home: Home, url: string): Promise<Pick<HubContext, 'home' | 'store'>> {
  const [{ PostgresStore }, { joinHome }] = await Promise.all([
    import('../../store/postgres/postgres-store.js'),
    import('./shared-home.js'),
  ]);
  return { home: await joinHome(home), store: await PostgresStore.open(url) };
}

export async function closeContext({ store, home }: HubContext): Promise<void> {
  await store.close();
  if (store.sharing) await rm(home.scratch, { recursive: true, force: true });
}

async function openContext(home: Home): Promise<HubContext> {
  const config = await readConfig(home);
  await home.makeLocal();
  const opened = await (config.store ? openShared(home, config.store) : openOwn(home));
  const context = { ...opened, config, now: () => new Date() };
  try {
    if (!config.store) await rm(home.scratch, { recursive: true, force: true });
    else if (!existsSync(sharedMark(home))) await writeFile(sharedMark(home), '');
    await prepareFolders(context);
    await publish(context);
    return context;
  } catch (cause) {
    await context.store.close();
    throw cause;
  }
}

/** Connects to the daemon if one is running, and otherwise opens the store. Waits while another command has it open. */
export async function reach(home: Home): Promise<HubContext | Connection> {
  for (const started = Date.now(); ; await sleep(50 + Math.random() * 100)) {
    const connection = await connectToDaemon(home);
    if (connection && process.env[STORE_VARIABLE]) {
      connection.socket.destroy();
      throw failure('daemon-running.level', { variable: STORE_VARIABLE }, { file: home.root });
    }
    if (connection) return connection;
    try {
      return await openContext(home);
    } catch (cause) {
      const busy = cause instanceof GeodeltaError && cause.problems[0]?.code === 'store-busy';
      if (!busy || Date.now() - started > BUSY_TIMEOUT_MS) throw cause;
    }
  }
}

/** Opens a home. It works the same whether or not a daemon is running there. Close it to let other commands in. */
export async function openHub(root: string, { onProgress }: Watched = {}): Promise<Hub> {
  const home = new Home(root);
  const rethrow = (cause: unknown): never => {
    throw asGeodeltaError(cause);
  };
  let context: HubContext | undefined;
  let opening: Promise<unknown> = Promise.resolve();
  const target = (): Promise<HubContext | Connection> => {
    const reached = opening.then(async () => {
      const found = context ?? (await reach(home));
      if ('store' in found) context = found;
      return found;
    });
    opening = reached.catch(() => {});
    return reached;
  };

  const first = await target().catch(rethrow);
  if ('socket' in first) first.socket.destroy();
  return {
    ...forwarding((name, args) => {
      const caller = { cwd: process.cwd(), onProgress };
      return target()
        .then((found) =>
          'store' in found ? invoke(operations(found, caller), name, args) : callDaemon(found, name, args, caller),
        )
        .then(async (result) => {
          // A restore may have brought a configuration.
          if (context && name === 'restore') context = await withConfig(context);
          await context?.store.sharing?.announce('command');
          return result;
        })
        .catch(rethrow);
    }),
    async close() {
      await opening;
      if (context) await closeContext(context);
    },
  };
}
