import { versionOf } from '../../model/digest.js';
import { keyOf, type Ref, refOf } from '../../model/feature.js';
import type { StoreReader } from '../../store/store.js';
import { LIST_LIMIT } from '../base/problems.js';
import { listedIn, pendingFeed, unanswered } from '../records/tables.js';
import { Announcements } from '../replica/announcements.js';
import type { PartnerSession } from '../replica/session.js';

/** A change that cannot be sent before the partner has told its ID for the feature. */
export interface WaitingChange extends Ref {
  readonly op: 'update' | 'delete';
  /** The number of the feed file whose answer it waits for. */
  readonly file: number;
}

/** For a partner that gives new features its own IDs, and has not told them all. */
export interface AwaitedAnswers {
  /** How many features it has been sent, and has not answered for. */
  readonly unanswered: number;
  /** How many of those have changed since. */
  readonly waiting: number;
  /** The first of these changes. */
  readonly changes: readonly WaitingChange[];
}

export async function awaitedAnswers(
  reader: StoreReader,
  session: PartnerSession,
): Promise<AwaitedAnswers | undefined> {
  const { name, record } = session;
  let count = 0;
  for await (const refs of listedIn(reader, unanswered, name)) count += refs.length;
  if (count === 0 || !record.cursor) return undefined;

  const partnerView = session.partnerView(await session.format(reader));
  if (!partnerView.format.codec.idAssignment) return undefined;
  const tables = new Announcements(reader, name);
  const changes: WaitingChange[] = [];
  const waiting = new Set<string>();
  // A change has either been held back by a feed, or been made since the last one.
  for (const source of [listedIn(reader, pendingFeed, name), reader.touched(record.cursor.revision + 1, reader.head)]) {
    for await (const refs of source) {
      const [announced, versions] = [await tables.of(refs), await reader.newest(refs)];
      for (const [i, ref] of refs.entries()) {
        const announcement = announced[i];
        if (!announcement || announcement.id !== undefined || waiting.has(keyOf(ref))) continue;
        const view = partnerView.seen(versions[i]?.feature);
        if (view && versionOf(view) === announcement.digest) continue;
        waiting.add(keyOf(ref));
        if (changes.length < LIST_LIMIT)
          changes.push({ ...refOf(ref), op: view ? 'update' : 'delete', file: announcement.file });
      }
    }
  }
  return { unanswered: count, waiting: waiting.size, changes };
}
