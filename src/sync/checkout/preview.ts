import { type Feature, type Ref, refOfKey } from '../../model/feature.js';
import { type Problem, warning } from '../../model/problem.js';
import type { StoreReader } from '../../store/store.js';
import { type PageOptions, pageFor, pageOf } from '../base/page.js';
import { expireOverdue } from '../lifecycle/expire.js';
import { withRead } from '../lifecycle/with-write.js';
import type { HubContext } from '../records/context.js';
import { transactions } from '../records/tables.js';
import { type CheckoutOptions, selectLoan } from './checkout.js';
import type { LoanSelection } from './selection.js';

/** `limit` and `offset` choose the page of `lent`. */
export interface PreviewOptions extends CheckoutOptions, PageOptions {
  /** Says what would be lent, and changes nothing. */
  readonly dryRun: true;
}

/** What a check-out would lend. Kinds, IDs and coordinates are the hub's. */
export interface CheckoutPreview {
  readonly dryRun: true;
  readonly transaction: null;
  readonly revision: number;
  readonly deadline: string | null;
  /** How many features would be lent for writing, and how many would come along read-only. */
  readonly features: number;
  readonly context: number;
  readonly kinds: readonly { readonly kind: string; readonly features: number }[];
  /** One page of the features, sorted by kind and ID. `offset` of them come before it. */
  readonly lent: readonly Feature[];
  readonly offset: number;
  /** The check-outs that have locked some of what was asked for. */
  readonly locks: readonly { readonly transaction: string; readonly partner: string; readonly features: number }[];
  /** The first `limit` of those features. They would come along read-only. */
  readonly locked: readonly (Ref & { readonly transaction: string; readonly feature: Feature })[];
  readonly problems: readonly Problem[];
}

async function locksInTheWay(
  reader: StoreReader,
  { blocked }: LoanSelection,
  limit: number,
): Promise<Pick<CheckoutPreview, 'locks' | 'locked'>> {
  const counts = new Map<string, number>();
  const first: (Ref & { transaction: string })[] = [];
  for await (const batch of blocked.entries()) {
    for (const [key, transaction] of batch) {
      counts.set(transaction, (counts.get(transaction) ?? 0) + 1);
      if (first.length < limit) first.push({ ...refOfKey(key), transaction });
    }
  }
  const [records, versions] = [await transactions.getMany(reader, [...counts.keys()]), await reader.newest(first)];
  return {
    locks: [...counts].map(([transaction, features], i) => ({
      transaction,
      partner: records[i]?.partner ?? '',
      features,
    })),
    locked: first.map((lock, i) => ({ ...lock, feature: versions[i]?.feature as Feature })),
  };
}

export async function previewCheckout(
  context: HubContext,
  partner: string,
  options: PreviewOptions,
): Promise<CheckoutPreview> {
  // An overdue check-out would give up its locks before the real one is made.
  await expireOverdue(context);
  return withRead(context, async (reader, scratch) => {
    const selection = await selectLoan({ context, reader, scratch }, '', partner, options);
    const { counts, problems, record } = selection;
    const page = pageFor(options);
    if (counts.writable === 0) problems.report(warning('nothing-lent.preview', {}));
    return {
      dryRun: true,
      transaction: null,
      revision: reader.head,
      deadline: record.deadline ?? null,
      features: counts.writable,
      context: counts.context,
      kinds: [...selection.kinds.keys()].sort().map((kind) => ({ kind, features: selection.kinds.get(kind) ?? 0 })),
      lent: (await pageOf(selection.versions('writable'), page)).map(({ feature }) => feature as Feature),
      offset: page.offset,
      ...(await locksInTheWay(reader, selection, page.limit)),
      problems: problems.list(),
    };
  });
}
