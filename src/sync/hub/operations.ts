import { resolve } from 'node:path';
import type { Problem } from '../../model/problem.js';
import type { Watched } from '../base/progress.js';
import type { DeliveryRequest } from '../delivery/admit.js';
import type { SizedSource } from '../io/source.js';
import type { HubContext } from '../records/context.js';
import type { Receipt } from '../records/receipt.js';
import type { Operations } from './hub.js';

/** The calling process. Paths are relative to its working directory, which need not be the daemon's. */
export interface Caller extends Watched {
  readonly cwd: string;
  /** The path to use for the call's file, where the daemon works on a copy. */
  readonly standIn?: string;
}

/** The operations on a store that this process has open. Each imports its code on demand, to keep start-up fast. */
export function operations(context: HubContext, { cwd, standIn, onProgress }: Caller): Operations {
  const pathOf = (file: string): string => standIn ?? resolve(cwd, file);
  const forPartner = async <T extends { problems: readonly Problem[] }>(partner: string, written: T): Promise<T> =>
    (await import('../review/config-check/warnings.js')).withAgreementWarnings(context, partner, written);
  const open = async (file: string): Promise<SizedSource> =>
    (await import('../io/companions.js')).deliverySource(pathOf(file), { name: file, onProgress });
  const manage = (): Promise<typeof import('../review/transactions.js')> => import('../review/transactions.js');
  const take = async (file: string, request: DeliveryRequest): Promise<Receipt> =>
    (await import('../delivery/pipeline.js')).deliver(context, await open(file), request);
  return {
    import: (file, options) => take(file, { ...options, mode: 'import' }),
    checkin: (file, options) => take(file, { ...options, mode: 'checkin' }),
    async export(options) {
      const { exportData } = await import('../export/export.js');
      const exported = await exportData(context, { ...options, output: pathOf(options.output) }, onProgress);
      return options.partner ? forPartner(options.partner, exported) : exported;
    },
    report: async (options) =>
      (await import('../export/work-report/report.js')).reportWork(context, options ?? {}, pathOf),
    async send(partner, options) {
      const sending = await (await import('../feeds/send.js')).send(context, partner, options);
      return sending.file ? forPartner(partner, sending) : sending;
    },
    ack: async (partner, number) => (await import('../feeds/send.js')).acknowledge(context, partner, number),
    async checkout(partner, options) {
      const polygon = typeof options?.polygon === 'string' ? pathOf(options.polygon) : options?.polygon;
      const result =
        options && 'dryRun' in options && options.dryRun
          ? await (await import('../checkout/preview.js')).previewCheckout(context, partner, { ...options, polygon })
          : await (await import('../checkout/checkout.js')).checkout(context, partner, { ...options, polygon });
      // The compiler cannot tell that `dryRun` decides the type of the result.
      return forPartner(partner, result) as never;
    },
    transactions: async (options) =>
      (await import('../review/show.js')).listTransactions(context, options?.all ?? false),
    transaction: async (id, options) => (await import('../review/show.js')).showTransaction(context, id, options),
    approve: async (id, options) => (await import('../review/approve.js')).approve(context, id, options ?? {}),
    reject: async (id, options) => (await manage()).rejectTransaction(context, id, options),
    reopen: async (id, options) => (await manage()).reopenTransaction(context, id, options),
    resolve: async (id, options) =>
      (await import('../review/resolve.js')).resolveTransaction(
        context,
        id,
        options,
        options.file === undefined ? undefined : await open(options.file),
      ),
    cancel: async (id, options) => (await manage()).cancelTransaction(context, id, options),
    extend: async (id, options) => (await manage()).extendTransaction(context, id, options),
    async refresh(id, options) {
      const { findTransaction } = await import('../lifecycle/transactions.js');
      const { partner } = await context.store.read((reader) => findTransaction(reader, id));
      return forPartner(partner, await (await import('../checkout/checkout.js')).refresh(context, id, options?.state));
    },
    show: async (kind, id, options) => (await import('../history/feature.js')).show(context, { kind, id }, options?.at),
    blame: async (kind, id, options) =>
      (await import('../history/feature.js')).blame(context, { kind, id }, options?.at),
    revert: async (revision, options) => (await import('../history/revert.js')).revert(context, revision, options),
    async check(options = {}) {
      const { check } = await import('../maintenance/check.js');
      const output = options.output === undefined ? undefined : pathOf(options.output);
      return forPartner(options.partner ?? '', await check(context, { ...options, output }, onProgress));
    },
    writeFindings: async (receipt, options) =>
      (await import('../maintenance/check.js')).writeFindings(context, receipt, {
        ...options,
        output: pathOf(options.output),
      }),
    verify: async () => (await import('../maintenance/verify.js')).verify(context),
    backup: async (file) => (await import('../maintenance/backup.js')).backup(context, pathOf(file)),
    async restore(file) {
      const summary = await (await import('../maintenance/backup.js')).restore(context, pathOf(file));
      await (await import('./partner-folders.js')).adoptRestoredPartners(context);
      return summary;
    },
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
  report: true,
  send: true,
  ack: true,
  checkout: true,
  transactions: true,
  transaction: true,
  approve: true,
  reject: true,
  reopen: true,
  resolve: true,
  cancel: true,
  extend: true,
  refresh: true,
  show: true,
  blame: true,
  revert: true,
  check: true,
  writeFindings: true,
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
