import { keyOf, type Ref } from '../../../model/feature.js';
import type { Scratch, ScratchTable } from '../../../model/scratch.js';
import type { StoreWriter } from '../../../store/store.js';
import { type DigestFilter, DigestSet, NO_DIGEST } from '../../io/digest-set.js';
import type { DigestCacheHeader } from '../../records/partner.js';
import { digestGaps, digestPages, listedIn, ordinal, pendingFeed, within } from '../../records/tables.js';
import type { PartnerSession } from '../../replica/session.js';
import type { TermsChange } from '../../view/terms-change.js';
import { digestsOf, Gaps, keyReader } from './pages.js';

/** What the digests need of a delivery. */
export interface DigestContext {
  readonly writer: StoreWriter;
  readonly scratch: Scratch;
  readonly session: PartnerSession;
}

export interface StoredPage {
  readonly key: string;
  readonly digests: BigUint64Array;
  readonly gaps: Gaps;
  keyAt(place: number): string;
  /** Whether a record of the file that is being read has been skipped for this entry. */
  isMatched(place: number): boolean;
}

/** What the meaning of every record of a sender depends on, apart from its file. */
export function conditions({ aliases, agreement }: PartnerSession, termsVersion: number, crs?: string): string {
  const { auxiliary, stamp = null, mismatches } = agreement;
  return JSON.stringify([termsVersion, aliases.size, crs ?? null, auxiliary, stamp, mismatches]);
}

/**
 * The keys of the features that have had a version after `revision`, that the change affects, or that the sender's feed
 * is to correct, as after a rejected file. Undefined for none.
 */
async function outdatedFeatures(
  writer: StoreWriter,
  scratch: Scratch,
  sender: string,
  revision: number,
  change: TermsChange | undefined,
): Promise<ScratchTable | undefined> {
  let outdated: ScratchTable | undefined;
  const add = async (refs: readonly Ref[]): Promise<void> => {
    if (refs.length > 0) outdated ??= scratch.table();
    for (const ref of refs) outdated?.set(keyOf(ref), '');
    await scratch.settle();
  };
  for await (const refs of writer.touched(revision + 1, writer.head)) await add(refs);
  for await (const refs of listedIn(writer, pendingFeed, sender)) await add(refs);
  if (!change || change.isEmpty) return outdated;
  const kinds = (await writer.kinds()).filter(change.mayAffect);
  for await (const versions of kinds.length > 0 ? writer.scan(kinds) : [])
    await add(versions.filter(({ feature }) => !feature || change.affects(feature)));
  return outdated;
}

/** The digests that the store has of a sender's earlier file, as a filter for the file that is being read. */
export class StoredDigests {
  private readonly set: DigestSet;

  private constructor(
    private readonly writer: StoreWriter,
    private readonly sender: string,
    private readonly header: DigestCacheHeader,
  ) {
    this.set = new DigestSet(header.records);
  }

  /** @param change How the terms have changed since the digests were made. */
  static async load(
    writer: StoreWriter,
    scratch: Scratch,
    sender: string,
    header: DigestCacheHeader,
    change?: TermsChange,
  ): Promise<StoredDigests> {
    const stored = new StoredDigests(writer, sender, header);
    const outdated = await outdatedFeatures(writer, scratch, sender, header.revision, change);
    for await (const { digests, gaps, keyAt } of stored.pages()) {
      for (let place = 0; place < digests.length; place++)
        if (gaps.has(place) || outdated?.get(keyAt(place)) !== undefined) digests[place] = NO_DIGEST;
      stored.set.pushAll(digests);
    }
    stored.set.seal();
    return stored;
  }

  get filter(): DigestFilter {
    return { salt: this.header.salt, known: this.set.shared };
  }

  async *pages(): AsyncIterable<StoredPage> {
    const { writer, set } = this;
    const prefix = within(this.sender, '');
    // Later pages are those of the file that is being read.
    const end = prefix + ordinal(this.header.pages);
    let entries = 0;
    for await (const batch of digestPages.scan(writer, { prefix })) {
      const pages = batch.filter(([key]) => key < end);
      const gaps = await digestGaps.getMany(
        writer,
        pages.map(([key]) => key),
      );
      for (const [i, [key, page]] of pages.entries()) {
        const [digests, start] = [digestsOf(page), entries];
        entries += digests.length;
        const isMatched = (place: number): boolean => set.isMatched(start + place);
        yield { key, digests, gaps: new Gaps(gaps[i]), keyAt: keyReader(page), isMatched };
      }
    }
  }
}
