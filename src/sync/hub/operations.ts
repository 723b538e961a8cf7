import { resolve } from 'node:path';
import type { Watched } from '../base/progress.js';
import type { DeliveryRequest } from '../delivery/admit.js';
import type { SizedSource } from '../io/source.js';
import type { HubContext } from '../records/context.js';
import type { Receipt } from '../records/receipt.js';
import type { Operations } from './hub.js';

/** Who calls: paths are relative to its folder, which need not be the daemon's. */
export interface Caller extends Watched {
  readonly cwd: string;
}

/** The operations, on a store that this process holds. Each loads its own code, to keep short commands short. */
export function operations(context: HubContext, { cwd, onProgress }: Caller): Operations {
  const open = async (file: string): Promise<SizedSource> =>
    (await import('../io/companions.js')).deliverySource(resolve(cwd, file), { name: file, onProgress });
  const manage = (): Promise<typeof import('../review/transactions.js')> => import('../review/transactions.js');
  const take = async (file: string, request: DeliveryRequest): Promise<Receipt> =>
    (await import('../delivery/pipeline.js')).deliver(context, await open(file), request);
  return {
    import: (file, options) => take(file, { ...options, mode: 'import' }),
    checkin: (file, options) => take(file, { ...options, mode: 'checkin' }),
    export: async (options) =>
      (await import('../export/export.js')).exportData(
        context,
        { ...options, output: resolve(cwd, options.output) },
        onProgress,
      ),
    send: async (partner, options) => (await import('../feeds/send.js')).send(context, partner, options),
    ack: async (partner, number) => (await import('../feeds/send.js')).acknowledge(context, partner, number),
    checkout: async (partner, options) =>
      (await import('../checkout/checkout.js')).checkout(context, partner, {
        ...options,
        polygon: typeof options?.polygon === 'string' ? resolve(cwd, options.polygon) : options?.polygon,
      }),
    transactions: async (options) => (await manage()).listTransactions(context, options?.all ?? false),
    transaction: async (id, options) => (await manage()).showTransaction(context, id, options?.limit),
    resolve: async (id, options) =>
      (await import('../review/resolve.js')).resolveTransaction(
        context,
        id,
        options,
        options.file === undefined ? undefined : await open(options.file),
      ),
    cancel: async (id) => (await manage()).cancelTransaction(context, id),
    extend: async (id, options) => (await manage()).extendTransaction(context, id, options?.deadline),
    refresh: async (id) => (await import('../checkout/checkout.js')).refresh(context, id),
    show: async (kind, id, options) => (await import('../history/feature.js')).show(context, { kind, id }, options?.at),
    blame: async (kind, id, options) =>
      (await import('../history/feature.js')).blame(context, { kind, id }, options?.at),
    revert: async (revision) => (await import('../history/revert.js')).revert(context, revision),
    verify: async () => (await import('../maintenance/verify.js')).verify(context),
    backup: async (file) => (await import('../maintenance/backup.js')).backup(context, resolve(cwd, file)),
    restore: async (file) => (await import('../maintenance/backup.js')).restore(context, resolve(cwd, file)),
    status: async () => (await import('../review/status.js')).status(context),
    log: async (options) => (await import('../history/log.js')).log(context, options ?? {}),
    createToken: async (options) => (await import('../maintenance/tokens.js')).createToken(context, options ?? {}),
    tokens: async () => (await import('../maintenance/tokens.js')).listTokens(context),
    revokeToken: async (id) => (await import('../maintenance/tokens.js')).revokeToken(context, id),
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
