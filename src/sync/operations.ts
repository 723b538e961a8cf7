import { resolve } from 'node:path';
import type { SizedSource } from './files/source.js';
import { fileSource } from './files/source.js';
import type { Operations } from './hub.js';
import type { Request } from './intake/deliver.js';
import type { Receipt } from './intake/receipt.js';
import type { Watched } from './progress.js';
import type { Site } from './site.js';

/** Who calls: paths are relative to its folder, which need not be the daemon's. */
export interface Caller extends Watched {
  readonly cwd: string;
}

/** The operations, on a store that this process holds. Each loads its own code, to keep short commands short. */
export function operations(site: Site, { cwd, onProgress }: Caller): Operations {
  const open = (file: string): Promise<SizedSource> => fileSource(resolve(cwd, file), { name: file, onProgress });
  const manage = (): Promise<typeof import('./transactions/manage.js')> => import('./transactions/manage.js');
  const take = async (file: string, request: Request): Promise<Receipt> =>
    (await import('./intake/deliver.js')).deliver(site, await open(file), request);
  return {
    import: (file, options) => take(file, { ...options, mode: 'import' }),
    checkin: (file, options) => take(file, { ...options, mode: 'checkin' }),
    export: async (options) =>
      (await import('./export/export.js')).exportData(
        site,
        { ...options, output: resolve(cwd, options.output) },
        onProgress,
      ),
    send: async (partner, options) => (await import('./feeds/send.js')).send(site, partner, options),
    ack: async (partner, number) => (await import('./feeds/send.js')).acknowledge(site, partner, number),
    checkout: async (partner, options) =>
      (await import('./transactions/checkout.js')).checkout(site, partner, {
        ...options,
        polygon: typeof options?.polygon === 'string' ? resolve(cwd, options.polygon) : options?.polygon,
      }),
    transactions: async (options) => (await manage()).listTransactions(site, options?.all ?? false),
    transaction: async (id, options) => (await manage()).showTransaction(site, id, options?.limit),
    resolve: async (id, options) =>
      (await import('./transactions/resolve.js')).resolveTransaction(
        site,
        id,
        options,
        options.file === undefined ? undefined : await open(options.file),
      ),
    cancel: async (id) => (await manage()).cancelTransaction(site, id),
    extend: async (id, options) => (await manage()).extendTransaction(site, id, options?.deadline),
    refresh: async (id) => (await import('./transactions/checkout.js')).refresh(site, id),
    show: async (kind, id, options) => (await import('./history/feature.js')).show(site, { kind, id }, options?.at),
    blame: async (kind, id, options) => (await import('./history/feature.js')).blame(site, { kind, id }, options?.at),
    revert: async (revision) => (await import('./history/revert.js')).revert(site, revision),
    verify: async () => (await import('./care/verify.js')).verify(site),
    backup: async (file) => (await import('./care/backup.js')).backup(site, resolve(cwd, file)),
    restore: async (file) => (await import('./care/backup.js')).restore(site, resolve(cwd, file)),
    status: async () => (await import('./status.js')).status(site),
    log: async (options) => (await import('./history/log.js')).log(site, options ?? {}),
    createToken: async (options) => (await import('./tokens.js')).createToken(site, options ?? {}),
    tokens: async () => (await import('./tokens.js')).listTokens(site),
    revokeToken: async (id) => (await import('./tokens.js')).revokeToken(site, id),
  };
}

const NAMES: Record<keyof Operations, true> = {
  import: true,
  checkin: true,
  export: true,
  send: true,
  ack: true,
  checkout: true,
  transactions: true,
  transaction: true,
  resolve: true,
  cancel: true,
  extend: true,
  refresh: true,
  show: true,
  blame: true,
  revert: true,
  verify: true,
  backup: true,
  restore: true,
  status: true,
  log: true,
  createToken: true,
  tokens: true,
  revokeToken: true,
};

export function isOperation(name: string): name is keyof Operations {
  return Object.hasOwn(NAMES, name);
}

/** Operations that hand every call to one function. */
export function forwarding(call: (name: keyof Operations, args: unknown[]) => Promise<unknown>): Operations {
  const names = Object.keys(NAMES) as (keyof Operations)[];
  return Object.fromEntries(
    names.map((name) => [name, (...args: unknown[]) => call(name, args)]),
  ) as unknown as Operations;
}

export function invoke(target: Operations, name: keyof Operations, args: readonly unknown[]): Promise<unknown> {
  return (target[name] as (...args: readonly unknown[]) => Promise<unknown>)(...args);
}
