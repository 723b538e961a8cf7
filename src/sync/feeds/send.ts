import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Counts } from '../../model/change.js';
import { noCounts } from '../../model/change.js';
import type { Entries, Entry } from '../../model/codec.js';
import { misuse, type Problem } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { Problems } from '../base/problems.js';
import { outputOf } from '../io/output.js';
import { fileSource, hashOf } from '../io/source.js';
import { withWrite } from '../lifecycle/with-write.js';
import { stage } from '../mailbox/outbox.js';
import type { HubContext } from '../records/context.js';
import { envelopeAt } from '../records/headers.js';
import type { FeedRecord } from '../records/partner.js';
import { OPERATOR } from '../records/partner.js';
import { feeds, ordinal, within } from '../records/tables.js';
import { PartnerSession } from '../replica/session.js';
import { encode } from '../view/encode.js';
import { Extract } from '../view/extract.js';
import { noteKeyedCopy } from '../view/keys.js';
import type { FeedContext } from './candidates.js';
import { differencesOf } from './differences.js';
import { feedEntries } from './feed.js';

export interface SendOptions {
  /** Send the partner's whole view, in a file that replaces its copy. */
  readonly full?: boolean;
  /** Puts the file with this number into the outbox again, byte for byte. */
  readonly resend?: number;
  /** Sends again, in their present state, the new features for which the partner has not told its own IDs. */
  readonly unanswered?: boolean;
}

export interface Sending extends Counts {
  /** Null where there was nothing to send. */
  readonly file: string | null;
  readonly number: number | null;
  /** The revision that the file reaches. */
  readonly revision: number;
  /** How many changes wait for the partner's answer with its own IDs, where any do. */
  readonly waiting?: number;
  readonly problems: readonly Problem[];
}

/** Looks ahead in the stream: undefined if it has no entries, and otherwise the same entries. */
async function unlessEmpty(batches: AsyncIterator<readonly Entry[]>): Promise<Entries | undefined> {
  for (let first = await batches.next(); !first.done; first = await batches.next()) {
    const { value } = first;
    if (value.length === 0) continue;
    return (async function* () {
      yield value;
      yield* { [Symbol.asyncIterator]: () => batches };
    })();
  }
  return undefined;
}

const copyPath = ({ home }: HubContext, partner: string, name: string): string => join(home.sent(partner), name);

async function resend(context: HubContext, writer: StoreWriter, partner: string, number: number): Promise<Sending> {
  const feed = await feeds.get(writer, within(partner, ordinal(number)));
  if (!feed) throw misuse('unknown-feed.number', { partner, number });
  const source = await fileSource(copyPath(context, partner, feed.file)).catch(() => undefined);
  if (!source || (await hashOf(source)) !== feed.hash) {
    throw misuse(
      'unknown-feed.copy',
      {},
      {
        file: copyPath(context, partner, feed.file),
      },
    );
  }
  const file = await stage(context, writer, { partner, name: feed.file }, source.chunks());
  return {
    file,
    number,
    revision: feed.revision,
    inserted: feed.inserted,
    updated: feed.updated,
    deleted: feed.deleted,
    problems: [],
  };
}

/** The records of the next file, or undefined where there is nothing to send. */
async function nextEntries(feed: FeedContext, batches: AsyncIterator<readonly Entry[]>): Promise<Entries | undefined> {
  const { writer, scratch, partnerView, full } = feed;
  const changes = await unlessEmpty(batches);
  if (changes && partnerView.format.codec.abilities.marks) return changes;
  if (!changes && !full) return undefined;
  // A format without change marks gets the whole view whenever anything in it has changed. That replaces every
  // feature at the partner, so all of them are recorded as sent.
  for await (const _ of changes ?? []);
  if (!full) for await (const _ of differencesOf({ ...feed, full: true, problems: new Problems() }));
  return new Extract(writer, scratch, partnerView, new Problems(), { at: writer.head }, {}).state();
}

/** Stages a feed file, and logs it. */
async function writeFeed(context: HubContext, feed: FeedContext, entries: Entries, counts: Counts): Promise<string> {
  const { writer, scratch, session, partnerView, problems, full } = feed;
  const { format } = partnerView;
  const number = session.record.sent + 1;
  const hash = createHash('sha256');
  const envelope = { ...(await envelopeAt(writer, format)), rules: session.agreement.rules };
  const { extension, chunks } = await outputOf(
    format,
    encode(entries, { partnerView, problems, scratch, ...envelope }),
  );
  const name = `feed-${String(number).padStart(6, '0')}${full ? '-full' : ''}${extension}`;
  async function* hashed(): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      hash.update(chunk);
      yield chunk;
    }
  }
  const path = await stage(context, writer, { partner: session.name, name, keep: true }, hashed());
  const time = context.now().toISOString();
  const record: FeedRecord = { number, file: name, hash: hash.digest('hex'), revision: writer.head, time, ...counts };
  await feeds.set(writer, within(session.name, ordinal(number)), record);
  if (partnerView.isKeyed) await noteKeyedCopy(writer, session.name, undefined, number);
  return path;
}

async function sendNext(
  context: HubContext,
  writer: StoreWriter,
  scratch: Scratch,
  session: PartnerSession,
  options: SendOptions,
): Promise<Sending> {
  const { sent, cursor } = session.record;
  const format = await session.format(writer);
  // A file in a new format cannot be applied on top of the files in the old one.
  const full = options.full || (sent > 0 && (await session.format(writer, cursor?.terms)).name !== format.name);
  const problems = new Problems();
  const [partnerView, repeatsUnanswered, tally] = [
    session.partnerView(format),
    options.unanswered ?? false,
    { waiting: 0 },
  ];
  const feed = { writer, scratch, session, partnerView, problems, full, repeatsUnanswered, tally };
  const counts = noCounts();
  const batches = feedEntries(feed, counts)[Symbol.asyncIterator]();
  const file = await nextEntries(feed, batches)
    .then((entries) => (entries ? writeFeed(context, feed, entries, counts) : null))
    // If the file cannot be written, the scan of the store is still open.
    .finally(() => batches.return?.());
  problems.throwIfFailed();

  const replacesAll = full || !format.codec.abilities.marks;
  session.noteFeed(writer.head, file ? { number: sent + 1, replacesAll } : undefined);
  await session.save(writer);
  return {
    file,
    number: file ? sent + 1 : null,
    revision: writer.head,
    ...counts,
    ...(tally.waiting > 0 && tally),
    problems: problems.list(),
  };
}

/**
 * Writes a partner's next feed file: the changes from what it will have after all earlier files to its view of the
 * newest revision.
 */
export function send(context: HubContext, partner: string, options: SendOptions = {}): Promise<Sending> {
  return withWrite(context, async (writer, scratch) => {
    if (partner === OPERATOR) throw misuse('unknown-partner.send', {});
    if ((options.full || options.unanswered) && options.resend !== undefined) throw misuse('bad-call.full-or-old', {});
    const session = await PartnerSession.load(context, writer, partner);
    await session.noticePickups(writer);
    return options.resend === undefined
      ? sendNext(context, writer, scratch, session, options)
      : resend(context, writer, partner, options.resend);
  });
}

/** Records that a partner has applied its feed files up to this number. */
export function acknowledge(
  context: HubContext,
  partner: string,
  number: number,
): Promise<{ confirmed: number; sent: number }> {
  return withWrite(context, async (writer) => {
    const session = await PartnerSession.load(context, writer, partner);
    if (!(number >= 1 && number <= session.record.sent)) throw misuse('unknown-feed.number', { partner, number });
    session.noteConfirmation(number);
    await session.save(writer);
    return { confirmed: session.record.confirmed, sent: session.record.sent };
  });
}
