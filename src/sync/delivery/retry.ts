import { keyOf } from '../../model/feature.js';
import type { ScratchTable } from '../../model/scratch.js';
import type { Agreement } from '../config/config.js';
import type { Conflict } from '../records/conflict.js';
import type { IdExchange } from '../replica/renaming.js';
import { isRenumbering } from '../replica/renaming.js';
import type { DeliveryOptions, Plan, Relink } from './types.js';

/**
 * A file is merged as it streams by, so something found late in it can bear on records that are already merged. The
 * attempt then ends with one of these, and the pipeline starts again under a corrected plan.
 */
export type Retry =
  /** It was to be a snapshot, but says that it has only a part of its sender's data, as an extract of an area does. */
  | { readonly reason: 'excerpt' }
  /** Some records are new features under IDs that others have, or known ones under new IDs. Earlier records may link to them. */
  | { readonly reason: 'ids-exchanged'; readonly exchanges: readonly IdExchange[] }
  /** Several records have one ID, and the first of them need not be the one that keeps it. */
  | { readonly reason: 'ids-doubled'; readonly keys: ScratchTable }
  /** Some features that are already written link to one that the file has split or joined. */
  | { readonly reason: 'links-moved'; readonly relinks: Plan['relinks'] }
  /** Some records are new features under keys that others have. */
  | { readonly reason: 'keys-reused'; readonly keys: readonly string[] }
  /** Some records repeat inserts that we sent, so the insert marks on the edited ones are ours too. */
  | { readonly reason: 'edited-feed-file' }
  /** A decision on a link has turned down changes that are already written. */
  | { readonly reason: 'links-turned-down'; readonly conflicts: readonly Conflict[] }
  /** The skipped records matter after all, as when one has the key of a parsed record, or decides a new row's kind. */
  | { readonly reason: 'digest-cache-unreliable' }
  /** The file takes back all of a feed file, or all interim returns, so its edits may be those of an outdated copy. */
  | { readonly reason: 'news-taken-back'; readonly news: readonly string[] }
  /** A record has a value from an earlier loan, so the edits in the others may conflict with what has changed since. */
  | { readonly reason: 'earlier-loan-shown' }
  /** It has only new features and some that were lent, so the sender's fed copy may not have its edits. */
  | { readonly reason: 'may-be-loan-file' }
  /** Its IDs fit a check-out, but its values or its other features are those of the sender's fed copy. */
  | { readonly reason: 'not-a-return' };

export function firstPlan(options: DeliveryOptions, exchanges: readonly IdExchange[] = []): Plan {
  return {
    ...options,
    exchanges,
    newKeys: new Set(),
    turnedDown: new Map(),
    marksAreOurs: false,
    useDigestCache: true,
    showsEarlierLoan: false,
    mayBeLoanFile: false,
    takenBack: new Set(),
    relinks: new Map(),
  };
}

export function correctedPlan(plan: Plan, retry: Retry, { delivers }: Agreement): Plan {
  switch (retry.reason) {
    case 'excerpt':
      // As for any file that is no snapshot, a repeated one may just have been copied in again.
      return { ...plan, snapshot: false, stale: plan.stale || plan.repeats !== undefined };
    case 'ids-exchanged': {
      // A renumbering changes which feature an ID means, so collisions have to be found again after one.
      const kept = retry.exchanges.some(isRenumbering) ? plan.exchanges.filter(isRenumbering) : plan.exchanges;
      return { ...plan, exchanges: [...kept, ...retry.exchanges] };
    }
    case 'ids-doubled':
      return { ...plan, doubled: retry.keys };
    case 'links-moved': {
      const relinks = new Map<string, readonly Relink[]>(plan.relinks);
      for (const [key, added] of retry.relinks) relinks.set(key, [...(relinks.get(key) ?? []), ...added]);
      return { ...plan, relinks };
    }
    case 'keys-reused':
      return { ...plan, newKeys: new Set([...plan.newKeys, ...retry.keys]) };
    case 'edited-feed-file':
      return { ...plan, marksAreOurs: true };
    case 'links-turned-down': {
      const added = retry.conflicts.map((conflict) => [keyOf(conflict), conflict] as const);
      return { ...plan, turnedDown: new Map([...plan.turnedDown, ...added]) };
    }
    case 'digest-cache-unreliable':
      return { ...plan, useDigestCache: false };
    case 'news-taken-back':
      return { ...plan, takenBack: new Set([...plan.takenBack, ...retry.news]) };
    case 'earlier-loan-shown':
      return { ...plan, showsEarlierLoan: true };
    case 'may-be-loan-file':
      return { ...plan, mayBeLoanFile: true };
    case 'not-a-return': {
      const snapshot = delivers === 'snapshot';
      // The signs are no proof, so the hub must not conclude that the fed copy has this file's edits.
      return { ...firstPlan({ ...plan, checkout: undefined, guessed: undefined, snapshot }), mayBeLoanFile: !snapshot };
    }
  }
}
