import { fieldChanges } from '../../diff/compare.js';
import { refOfKey } from '../../model/feature.js';
import { fieldKey } from '../../model/field.js';
import type { Ref } from '../../model/ref.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import type { HubContext } from '../records/context.js';
import { logDropped } from '../records/fate.js';
import type { ReplicaState, SentVersion } from '../records/replica.js';
import { active, deliveries, feeds, loans, partners, replicas, transactions, within } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { historyOf } from '../records/versions.js';
import type { PartnerView } from '../view/partner-view.js';
import { PartnerSession } from './session.js';
import { updateReplicas, upgraded } from './table.js';
import { featuresOf } from './versions.js';

/*
 * Store format 1 did not keep three things that the protocol needs. They are worked out from the history, once for each
 * partner, before the first write.
 *
 *   - It forgot a sent state once a delivery had the same values, though the partner may still apply that file.
 *   - It did not note that a waiting full copy deletes what the partner has inserted since.
 *   - It forgot what was lent once an interim return had changed it.
 */

/** An unconfirmed feed file. It has the changes after revision `since`, up to `revision`. */
interface WaitingFile {
  readonly file: number;
  readonly since: number;
  readonly revision: number;
  readonly replacesAll: boolean;
}

interface Feed {
  readonly partner: string;
  readonly files: readonly WaitingFile[];
  readonly partnerView: PartnerView;
  readonly terms: number | undefined;
}

async function waitingFeed(reader: StoreReader, session: PartnerSession): Promise<Feed> {
  const { sent, confirmed, cursor } = session.record;
  const format = await session.format(reader, cursor?.terms);
  const recent = await feeds.list(reader, {
    prefix: within(session.name, ''),
    reverse: true,
    limit: sent - confirmed + 1,
  });
  const files = recent.map(([, { number, file, revision }], i) => ({
    file: number,
    since: recent[i + 1]?.[1].revision ?? 0,
    revision,
    replacesAll: file.includes('-full.') || !format.codec.abilities.marks,
  }));
  return {
    partner: session.name,
    files: files.filter(({ file }) => file > confirmed).reverse(),
    partnerView: session.partnerView(format, cursor?.terms),
    terms: cursor?.terms || undefined,
  };
}

/** What the waiting files have of a feature, where its replica no longer lists that. */
async function forgottenStates(
  reader: StoreReader,
  feed: Feed,
  ref: Ref,
  replica: ReplicaState,
): Promise<SentVersion[]> {
  const { partner, partnerView, terms } = feed;
  // States were forgotten from the front of the list only.
  const files = feed.files.filter(({ file }) => file < (replica.sent?.[0]?.file ?? Infinity));
  if (files.length === 0) return [];
  const [newest] = await reader.newest([ref]);
  const history = await historyOf(reader, newest);
  const [own] = await featuresOf(reader, [{ ref, version: replica, newest }]);
  const ownView = own && partnerView.of(own);
  return files.flatMap(({ file, since, revision, replacesAll }): SentVersion[] => {
    const upToFile = history.filter((version) => version.revision <= revision);
    const last = upToFile.at(-1);
    if (!last?.feature) return replacesAll && own ? [{ file, state: null, passed: [] }] : [];
    const view = partnerView.seen(last.feature);
    const hasNews = upToFile.some((version) => version.revision > since && version.sender !== partner);
    if (!view || !(replacesAll || hasNews)) return [];
    // The partner had shown all that was new in the file, so whatever differs is a later edit of its own.
    const passed = ownView ? fieldChanges(view, ownView, partnerView.rules).map(fieldKey) : [];
    return [{ file, state: last.revision, terms, passed }];
  });
}

async function restoreSentStates(writer: StoreWriter, session: PartnerSession): Promise<void> {
  if (session.record.sent === session.record.confirmed) return;
  const feed = await waitingFeed(writer, session);
  session.noteFullCopy(feed.files.findLast(({ replacesAll }) => replacesAll)?.file ?? 0);
  const prefix = within(session.name, '');
  for await (const batch of replicas.scan(writer, { prefix })) {
    const rows: [Ref, ReplicaState][] = [];
    for (const [key, replica] of batch) {
      const ref = refOfKey(key.slice(prefix.length));
      const forgotten = replica ? await forgottenStates(writer, feed, ref, replica) : [];
      if (replica && forgotten.length > 0)
        rows.push([ref, upgraded({ ...replica, sent: [...forgotten, ...(replica.sent ?? [])] })]);
    }
    await updateReplicas(writer, session, rows);
  }
}

/** Notes the version that was first lent wherever an interim return has replaced it. */
async function restoreLentStates(writer: StoreWriter, { id, revision }: TransactionRecord): Promise<void> {
  const prefix = within(id, '');
  for await (const batch of loans.scan(writer, { prefix })) {
    // A feature that only a refresh has brought was not in the first issue.
    const rows = batch.filter(([, loan]) => loan.writable && !(loan.state === null && loan.sent));
    const lent = await writer.at(rows.map(([key]) => ({ ...refOfKey(key.slice(prefix.length)), revision })));
    await loans.setMany(
      writer,
      rows.flatMap(([key, loan], i) => {
        const state = lent[i]?.feature ? lent[i].revision : null;
        return state === loan.state ? [] : [[key, { ...loan, was: [{ state, terms: loan.terms }] }] as const];
      }),
    );
  }
}

/** Format 1 left the receipt of a dropped file at `held`. It did not note whether the owner or a later file dropped it. */
async function markDroppedFiles(writer: StoreWriter, open: readonly (TransactionRecord | undefined)[]): Promise<void> {
  const stillHeld = new Set(open.map((record) => record?.held?.delivery));
  for await (const batch of deliveries.scan(writer)) {
    for (const [, { outcome, delivery }] of batch)
      if (outcome === 'held' && delivery && !stillHeld.has(delivery)) await logDropped(writer, delivery, 'cancelled');
  }
}

/** A record of format 1 lacks `lastFull`. A partner that has left the configuration waits until it is back. */
async function partnersOfFormatOne({ config }: HubContext, reader: StoreReader): Promise<string[]> {
  return (await partners.list(reader))
    .filter(([name, { lastFull }]) => lastFull === undefined && config.partners.has(name))
    .map(([name]) => name);
}

/** Brings the partners of store format 1 up to date, in one write. Where there are none, nothing is written. */
export async function upgradePartners(context: HubContext): Promise<void> {
  if ((await context.store.read((reader) => partnersOfFormatOne(context, reader))).length === 0) return;
  await context.store.write(async (writer) => {
    const ids = (await active.list(writer)).map(([id]) => id);
    const open = await transactions.getMany(writer, ids);
    await markDroppedFiles(writer, open);
    for (const name of await partnersOfFormatOne(context, writer)) {
      const session = await PartnerSession.load(context, writer, name);
      await restoreSentStates(writer, session);
      for (const record of open)
        if (record?.partner === name && record.delivery) await restoreLentStates(writer, record);
      await session.save(writer);
    }
  });
}
