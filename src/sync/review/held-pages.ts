import type { Change } from '../../model/change.js';
import type { ChangePage } from '../../model/change-filter.js';
import { type Feature, keyOf } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import { labelOf } from '../../model/search-text.js';
import type { StoreReader } from '../../store/store.js';
import { type Page, pageOf } from '../base/page.js';
import { Frame } from '../crs/frame.js';
import { checkState } from '../lifecycle/state-token.js';
import { findTransaction } from '../lifecycle/transactions.js';
import { type Conflict, type Disputed, type Reason, type Taken, takenOf } from '../records/conflict.js';
import type { HubContext } from '../records/context.js';
import { crsOf } from '../records/origin.js';
import { conflicts, heldChanges, lentForWriting, within } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { type ChangeQuery, pageOfChanges } from './changes.js';
import { showTransaction } from './show.js';

/*
 * The lists of a transaction, filtered and in pages, for the owner's page. Each call can name the state that the page
 * shows, and is refused if that no longer holds. So the page never mixes the lists of two files.
 */

export interface Shown {
  readonly transaction: string;
  readonly state?: string;
}

export interface ConflictFilter {
  readonly kind?: string;
  readonly field?: string;
  /** The conflict's reason. */
  readonly conflict?: string;
}

/** The conflicts that have the same kind, field and reason. */
export interface ConflictGroup {
  readonly kind: string;
  /** Absent: they are about whole features. */
  readonly field?: string;
  readonly reason: Reason;
  count: number;
  undecided: number;
  /** How many of the undecided ones offer a merged geometry. */
  mergeable: number;
}

/** Its geometries are in the store's CRS, so that it can be drawn among the stored features. */
export interface ReviewedConflict extends Conflict {
  /** Names it in the `only` of a decision. */
  readonly key: string;
  readonly label?: string;
  /** The feature's geometries in the hub. */
  readonly place?: Feature['geometries'];
  /** What the file would change in this feature besides. */
  readonly change?: Change;
}

export interface ConflictPage {
  readonly conflicts: readonly ReviewedConflict[];
  readonly offset: number;
  /** How many pass the filter. */
  readonly total: number;
  /** These two are of all conflicts, whatever the filter. */
  readonly groups: readonly ConflictGroup[];
  readonly taken: Readonly<Record<Taken, number>>;
}

export type BriefConflict = readonly [key: string, taken: Taken | null, mergeable: boolean];

function withShown<T>(
  context: HubContext,
  { transaction, state }: Shown,
  work: (reader: StoreReader, record: TransactionRecord, prefix: string) => Promise<T>,
): Promise<T> {
  return context.store.read(async (reader) => {
    const record = await findTransaction(reader, transaction);
    await checkState(reader, record, state);
    return work(reader, record, within(record.id, ''));
  });
}

/** Resolves if the state still holds. */
export const checkShown = (context: HubContext, shown: Shown): Promise<void> =>
  withShown(context, shown, async () => {});

/** Decisions can change what a held file would do, and showing the transaction works that out again. */
const bringUpToDate = (context: HubContext, { transaction }: Shown): Promise<unknown> =>
  showTransaction(context, transaction, { limit: 0 });

export async function heldChangePage(context: HubContext, shown: Shown, query: ChangeQuery): Promise<ChangePage> {
  await bringUpToDate(context, shown);
  return withShown(context, shown, (reader, _, prefix) => {
    async function* all(): AsyncIterable<Change[]> {
      for await (const batch of heldChanges.scan(reader, { prefix })) yield batch.map(([, change]) => change);
    }
    return pageOfChanges(all(), query);
  });
}

export function lentPage(context: HubContext, shown: Shown, page: Page): Promise<{ features: Feature[] }> {
  return withShown(context, shown, async (reader, { id }) => {
    const refs = await pageOf(lentForWriting(reader, id), page);
    const versions = await reader.newest(refs);
    return { features: refs.map((ref, i) => versions[i]?.feature ?? { ...ref, properties: [], geometries: [] }) };
  });
}

function passes({ kind, field, conflict: reason }: ConflictFilter, conflict: Conflict): boolean {
  // An empty field stands for the conflicts that are about whole features.
  const own = conflict.field?.name ?? '';
  return (
    (kind ?? conflict.kind) === conflict.kind &&
    (field ?? own) === own &&
    (reason ?? conflict.reason) === conflict.reason
  );
}

/** The conflict with its geometries converted from the sender's coordinates to the store's. */
function inStoreCrs(conflict: Conflict, frame: Frame): Conflict {
  const { field, base, hub, partner, merged } = conflict;
  if (frame.plain || (field && field.part !== 'geometries')) return conflict;
  const convert = <T extends Disputed>(value: T): T =>
    value && ((field ? (value as Geometry).map(frame.adopt) : frame.map(value as Feature, 'adopt')) as T);
  const decision =
    takenOf(conflict) === 'merged' ? { ...conflict.decision, value: convert(merged) } : conflict.decision;
  return {
    ...conflict,
    ...{ base: convert(base), hub: convert(hub), partner: convert(partner), merged: convert(merged) },
    decision: decision as Conflict['decision'],
  };
}

async function reviewed(
  context: HubContext,
  reader: StoreReader,
  { id, partner, held }: TransactionRecord,
  rows: readonly (readonly [key: string, conflict: Conflict])[],
): Promise<ReviewedConflict[]> {
  // A file that release 0.1 held has no notation on record, and most likely has the agreement's.
  const frame = new Frame(await crsOf(context, reader), held?.notation ?? context.config.partners.get(partner)?.terms);
  const refs = rows.map(([, { kind, id: feature }]) => ({ kind, id: feature }));
  const versions = await reader.newest(refs);
  const changes = await heldChanges.getMany(
    reader,
    refs.map((ref) => within(id, keyOf(ref))),
  );
  return rows.map(([key, conflict], i) => {
    const stored = versions[i]?.feature;
    const delivered = conflict.field ? undefined : ((conflict.partner ?? conflict.base) as Feature | undefined);
    return {
      ...inStoreCrs(conflict, frame),
      key,
      label: labelOf(stored ?? delivered),
      place: stored?.geometries,
      change: changes[i],
    };
  });
}

export function conflictPage(context: HubContext, query: Shown & ConflictFilter & Page): Promise<ConflictPage> {
  const { offset, limit } = query;
  return withShown(context, query, async (reader, record, prefix) => {
    const groups = new Map<string, ConflictGroup>();
    const taken = { hub: 0, partner: 0, merged: 0, value: 0 };
    const rows: [string, Conflict][] = [];
    let total = 0;
    for await (const batch of conflicts.scan(reader, { prefix })) {
      for (const [key, conflict] of batch) {
        const { kind, field, reason, merged } = conflict;
        const name = JSON.stringify([kind, field?.name, reason]);
        const group = groups.get(name) ?? { kind, field: field?.name, reason, count: 0, undecided: 0, mergeable: 0 };
        groups.set(name, group);
        group.count++;
        const side = takenOf(conflict);
        if (side) taken[side]++;
        else group.undecided++;
        if (!side && merged !== undefined) group.mergeable++;
        if (passes(query, conflict) && total++ >= offset && rows.length < limit)
          rows.push([key.slice(prefix.length), conflict]);
      }
    }
    const largestFirst = [...groups.values()].sort((a, b) => b.count - a.count);
    return { conflicts: await reviewed(context, reader, record, rows), offset, total, groups: largestFirst, taken };
  });
}

/** Every conflict that passes the filter, in few bytes, so that the page can decide them all and undo that exactly. */
export function briefConflicts(
  context: HubContext,
  query: Shown & ConflictFilter,
): Promise<{ conflicts: BriefConflict[] }> {
  return withShown(context, query, async (reader, _, prefix) => {
    const found: BriefConflict[] = [];
    for await (const batch of conflicts.scan(reader, { prefix }))
      for (const [key, conflict] of batch)
        if (passes(query, conflict))
          found.push([key.slice(prefix.length), takenOf(conflict) ?? null, conflict.merged !== undefined]);
    return { conflicts: found };
  });
}
