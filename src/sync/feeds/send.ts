import { compare } from '../../diff/compare.js';
import { type Change, type Counts, count, noCounts, total } from '../../model/change.js';
import { entryOf } from '../../model/codec.js';
import { type Feature, keyOf, refOfKey, sameRef } from '../../model/feature.js';
import { misuse, type Problem } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { type Entries, encode } from '../files/output.js';
import { headerAt } from '../headers.js';
import { confirmUpTo, featuresOf, type Held, type Holding, NOTHING, statesOf } from '../holdings.js';
import { stage } from '../outbox.js';
import { crsOf, OPERATOR, Party } from '../partners.js';
import { Problems } from '../problems.js';
import { changing, type Site } from '../site.js';
import { feeds, holdings, ordinal, owed, within } from '../tables.js';
import type { Lens } from '../view/lens.js';
import { candidates } from '../view/scope.js';

export interface Sending extends Counts {
  /** Null where there was nothing to send. */
  readonly file: string | null;
  readonly number: number | null;
  /** The revision that the partner's feed has now reached. */
  readonly revision: number;
  readonly problems: readonly Problem[];
}

/** Works out one feed file, and records what it sends. */
class Feed {
  readonly counts = noCounts();
  readonly problems = new Problems();

  constructor(
    private readonly writer: StoreWriter,
    private readonly scratch: Scratch,
    private readonly party: Party,
    private readonly lens: Lens,
  ) {}

  /** The keys of all features in which the partner may be behind. */
  private async suspects(): Promise<ScratchTable> {
    const { writer, scratch, party } = this;
    const { cursor } = party.record;
    const keys = scratch.table();
    const whole = cursor?.terms !== party.edition;
    const prefix = within(party.name, '');
    for await (const refs of whole
      ? candidates(writer, this.lens.selection)
      : writer.touched(cursor.revision + 1, writer.head)) {
      for (const ref of refs) keys.set(keyOf(ref), '');
      await scratch.settle();
    }
    for await (const batch of (whole ? holdings : owed).scan(writer, { prefix })) {
      for (const [key] of batch) keys.set(key.slice(prefix.length), '');
      await scratch.settle();
    }
    await owed.clear(writer, prefix);
    return keys;
  }

  private viewAsSent(held: Held, feature: Feature | undefined): Feature | undefined {
    const edition = held.terms ?? 0;
    return feature && this.party.lens(this.lens.dialect, edition).view(feature);
  }

  private changesFor(has: Feature | undefined, due: Feature | undefined): Change[] {
    // New terms may give a feature another kind or key, which only a delete and an insert can say.
    if (has && due && !sameRef(has, due))
      return [
        { op: 'delete', before: has },
        { op: 'insert', after: due },
      ];
    const change = compare(has, due, this.lens.rules);
    return change ? [change] : [];
  }

  async *entries(): Entries {
    const { writer, party, lens, problems } = this;
    const { cursor, confirmed, sent } = party.record;
    for await (const batch of (await this.suspects()).entries()) {
      const refs = batch.map(([key]) => refOfKey(key));
      const places = batch.map(([key]) => within(party.name, key));
      const [versions, found] = await Promise.all([writer.newest(refs), holdings.getMany(writer, places)]);
      const held = found.map((holding) => confirmUpTo(holding ?? NOTHING, confirmed));
      // The first file is the whole view. It spares only what the partner has delivered itself.
      const last = held.map((holding) => (cursor || holding.delivered ? (statesOf(holding).at(-1) as Held) : NOTHING));
      const features = await featuresOf(
        writer,
        refs.map((ref, i) => ({ ref, held: last[i] as Held, newest: versions[i] })),
      );

      const changes: Change[] = [];
      const records: [string, Holding][] = [];
      for (const [i, holding] of held.entries()) {
        const version = versions[i];
        const due = version?.feature && lens.seen(version.feature, problems.losing(version.feature, lens.dialect.name));
        const own = this.changesFor(this.viewAsSent(last[i] as Held, features[i]), due);
        if (own.length === 0) continue;
        changes.push(...own);
        const step = {
          file: sent + 1,
          state: due && version ? version.revision : null,
          terms: party.edition || undefined,
        };
        records.push([places[i] as string, { ...holding, sent: [...(holding.sent ?? []), step] }]);
      }
      await holdings.setMany(writer, records);
      for (const change of changes) count(this.counts, change.op);
      if (changes.length > 0) yield changes.map(entryOf);
    }
  }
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
