import type { Digest } from '../../../model/codec.js';
import { keyOf, type Ref, refOfKey } from '../../../model/feature.js';
import type { ScratchTable } from '../../../model/scratch.js';
import type { Terms } from '../../config/terms.js';
import { type DigestFilter, MOST_DIGESTS } from '../../io/digest-set.js';
import { OPERATOR } from '../../records/partner.js';
import { partners, replicas } from '../../records/tables.js';
import { replicaKey } from '../../replica/table.js';
import { conditions, type DigestContext, StoredDigests } from './stored-digests.js';

/** The format in the terms is that of the files which a partner is sent, so it has no bearing on one that has had none. */
const withoutFormat = (terms: Terms | undefined): string => JSON.stringify({ ...terms, format: undefined });

/**
 * Lets a sender's first snapshot skip the records that the store's first import had, though someone else made that.
 * The usual case is an owner that imports an export of its master system by hand, and then has the master deliver one
 * each night.
 *
 * A skipped record shows that its sender has the feature as it is in revision 1. Just that is noted, once for all
 * features, for the sender of that revision: see `founded` in `replica/table.ts`. So the new sender gets the same note,
 * with an exception for each feature that its file lacks.
 */
export class FirstImport {
  /** How many records of the file were skipped. */
  count = 0;
  private readonly skipped: ScratchTable;
  private readonly others: ScratchTable;

  private constructor(
    private readonly delivery: DigestContext,
    private readonly stored: StoredDigests,
    private readonly features: number,
  ) {
    [this.skipped, this.others] = [delivery.scratch.table(), delivery.scratch.table()];
  }

  /** Undefined unless the hub knows nothing of the sender's copy, and reads its records as it read the first import's. */
  static async open(delivery: DigestContext): Promise<FirstImport | undefined> {
    const { writer, scratch, session } = delivery;
    const { record, agreement } = session;
    const isUnknown = record.lastDelivery === undefined && !record.cursor && !session.hasReceived;
    const [first] = isUnknown && agreement.keys.length === 0 ? await writer.revisions([1]) : [];
    if (!first) return undefined;
    const sender = first.sender ?? OPERATOR;
    const { memo: header, terms = [] } = (await partners.get(writer, sender)) ?? {};
    if (header?.revision !== 1 || header.records !== first.inserted || header.records > MOST_DIGESTS) return undefined;
    const madeUnder = terms.find((_, version) => header.conditions === conditions(session, version, session.crs));
    if (!madeUnder || withoutFormat(madeUnder) !== withoutFormat(agreement.terms)) return undefined;
    return new FirstImport(delivery, await StoredDigests.load(writer, scratch, sender, header), header.records);
  }

  get filter(): DigestFilter {
    return this.stored.filter;
  }

  /** Call it once the file's records are read. Yields the key and the digest of each that was skipped. */
  async *takeSkipped(): AsyncIterable<[key: string, digest: Digest][]> {
    for await (const { digests, gaps, keyAt, isMatched } of this.stored.pages()) {
      const skipped: [string, Digest][] = [];
      for (let place = 0; place < digests.length; place++) {
        if (isMatched(place)) skipped.push([keyAt(place), digests[place] as Digest]);
        else if (!gaps.has(place)) this.others.set(keyAt(place), '');
      }
      for (const [key] of skipped) this.skipped.add(key, '');
      this.count += skipped.length;
      yield skipped;
      await this.delivery.scratch.settle();
    }
  }

  /** The exceptions must not outnumber the skipped records, or a small file would cost as much as the first import. */
  get isWorthNoting(): boolean {
    return this.count > this.features / 2;
  }

  hasSkipped(ref: Ref): boolean {
    return this.skipped.get(keyOf(ref)) !== undefined;
  }

  /** Notes that the sender lacks each feature that was not skipped, unless its record has told more. */
  async noteExceptions(): Promise<void> {
    const { writer, session } = this.delivery;
    for await (const batch of this.others.entries()) {
      const keys = batch.map(([key]) => replicaKey(session, refOfKey(key)));
      const rows = await replicas.getMany(writer, keys);
      await replicas.setMany(
        writer,
        keys.flatMap((key, i) => (rows[i] === undefined ? [[key, null] as const] : [])),
      );
    }
  }
}
