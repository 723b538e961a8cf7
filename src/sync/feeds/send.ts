import { type Counts, total } from '../../model/change.js';
import { misuse, type Problem } from '../../model/problem.js';
import { type Entries, encode } from '../files/output.js';
import { headerAt } from '../headers.js';
import { stage } from '../outbox.js';
import { crsOf, OPERATOR, Party } from '../partners.js';
import { changing, type Site } from '../site.js';
import { feeds, ordinal, within } from '../tables.js';
import { Feed } from './feed.js';

export interface Sending extends Counts {
  /** Null where there was nothing to send. */
  readonly file: string | null;
  readonly number: number | null;
  /** The revision that the partner's feed has now reached. */
  readonly revision: number;
  readonly problems: readonly Problem[];
}

/** The same batches, unless there are none. */
async function unlessEmpty(entries: Entries): Promise<Entries | undefined> {
  const batches = entries[Symbol.asyncIterator]();
  const first = await batches.next();
  if (first.done) return undefined;
  return (async function* () {
    yield first.value;
    yield* { [Symbol.asyncIterator]: () => batches };
  })();
}

/** Writes a partner's next feed file: the difference between what it will hold and its view of the newest revision. */
export function send(site: Site, partner: string): Promise<Sending> {
  return changing(site, async (writer, scratch) => {
    if (partner === OPERATOR) throw misuse('unknown-partner', 'name the partner to send to');
    const party = await Party.load(site, writer, partner);
    await party.noticeTakenFiles(writer);
    const dialect = await party.dialect(writer);
    const feed = new Feed(writer, scratch, party, party.lens(dialect));
    const { counts, problems } = feed;
    const { record } = party;
    const revision = writer.head;

    let file: string | null = null;
    const entries = await unlessEmpty(feed.entries());
    if (entries) {
      const number = record.sent + 1;
      const name = `feed-${String(number).padStart(6, '0')}${dialect.extension}`;
      const envelope = { header: await headerAt(writer, dialect.name), crs: await crsOf(site, writer) };
      file = await stage(site, writer, { partner, name }, encode(entries, { dialect, problems, scratch, ...envelope }));
      await feeds.set(writer, within(partner, ordinal(number)), {
        number,
        file: name,
        revision,
        time: site.now().toISOString(),
        ...counts,
      });
      record.sent = number;
    }
    record.cursor = { revision, terms: party.edition };
    record.since ??= revision;
    await party.save(writer);
    return { file, number: total(counts) > 0 ? record.sent : null, revision, ...counts, problems: problems.list() };
  });
}
