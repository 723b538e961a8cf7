import type { Digest } from '../../model/codec.js';
import { keyOf, type Ref, refOfKey } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { type DigestFilter, DigestSet, MOST_DIGESTS, NO_DIGEST, newSalt } from '../io/digest-set.js';
import type { DigestCacheHeader, DigestPage } from '../records/partner.js';
import { digestGaps, digestPages, listedIn, ordinal, pendingFeed, within } from '../records/tables.js';
import type { PartnerSession } from '../replica/session.js';
import { type TermsChange, termsChange } from '../view/terms-change.js';
import { digestsOf, Gaps, keyReader, PAGE, pageOf } from './digest-pages.js';

interface OldPage {
  readonly key: string;
  readonly digests: BigUint64Array;
  readonly gaps: Gaps;
  keyAt(place: number): string;
}

/** What the meaning of every record depends on, apart from its file. */
function conditions({ aliases, agreement }: PartnerSession, termsVersion: number, crs: string | undefined): string {
  return JSON.stringify([termsVersion, aliases.size, crs ?? null, agreement.auxiliary, agreement.stamp ?? null]);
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
  change: TermsChange,
): Promise<ScratchTable | undefined> {
  let outdated: ScratchTable | undefined;
  const add = async (refs: readonly Ref[]): Promise<void> => {
    if (refs.length > 0) outdated ??= scratch.table();
    for (const ref of refs) outdated?.set(keyOf(ref), '');
    await scratch.settle();
  };
  for await (const refs of writer.touched(revision + 1, writer.head)) await add(refs);
  for await (const refs of listedIn(writer, pendingFeed, sender)) await add(refs);
  const kinds = change.isEmpty ? [] : (await writer.kinds()).filter(change.mayAffect);
  for await (const versions of kinds.length > 0 ? writer.scan(kinds) : [])
    await add(versions.filter(({ feature }) => !feature || change.affects(feature)));
  return outdated;
}

/**
 * Keeps a digest of the raw text of each record in a sender's last snapshot, or in its first file, so that the next
 * snapshot need not be parsed where it is the same. A record is skipped only if it agreed with the hub then, its
 * feature has had no version since, and no change of the agreement has affected it. It then still agrees, which is no
 * edit under any rule.
 *
 * The cache lists no feature that its sender has not delivered. So it lists them all if the counts are equal.
 */
export class SnapshotDigestCache {
  private readonly known: DigestSet;
  private readonly prefix: string;
  private keys: string[] = [];
  private readonly digests = new BigUint64Array(PAGE);
  private full: DigestPage[] = [];
  private pages: number;
  private records = 0;

  private constructor(
    private readonly writer: StoreWriter,
    private readonly session: PartnerSession,
    private readonly old: DigestCacheHeader | undefined,
    private readonly salt: string,
  ) {
    this.prefix = within(session.name, '');
    this.pages = session.record.memo?.pages ?? 0;
    this.known = new DigestSet(old?.records);
  }

  /** Without `trust`, a new cache is made and the old one is not used. */
  static async open(
    writer: StoreWriter,
    scratch: Scratch,
    session: PartnerSession,
    trust: boolean,
  ): Promise<SnapshotDigestCache> {
    const { memo: header, lastAccepted, delivered, terms } = session.record;
    const isCurrent = header && header.delivery === lastAccepted && header.records === delivered;
    const madeUnder = terms.findIndex((_, version) => header?.conditions === conditions(session, version, session.crs));
    const change = trust && isCurrent && madeUnder >= 0 ? termsChange(terms.slice(madeUnder)) : undefined;
    const old = change && delivered <= MOST_DIGESTS ? header : undefined;
    const digestCache = new SnapshotDigestCache(writer, session, old, old?.salt ?? newSalt());
    if (old && change)
      await digestCache.load(await outdatedFeatures(writer, scratch, session.name, old.revision, change));
    digestCache.known.seal();
    return digestCache;
  }

  private async *oldPages(): AsyncIterable<OldPage> {
    const { writer, prefix } = this;
    const end = prefix + ordinal(this.old?.pages ?? 0);
    for await (const batch of digestPages.scan(writer, { prefix })) {
      const pages = batch.filter(([key]) => key < end);
      const gaps = await digestGaps.getMany(
        writer,
        pages.map(([key]) => key),
      );
      for (const [i, [key, page]] of pages.entries())
        yield { key, digests: digestsOf(page), gaps: new Gaps(gaps[i]), keyAt: keyReader(page) };
    }
  }

  private async load(outdated: ScratchTable | undefined): Promise<void> {
    for await (const { digests, gaps, keyAt } of this.oldPages()) {
      for (let place = 0; place < digests.length; place++)
        if (gaps.has(place) || outdated?.get(keyAt(place)) !== undefined) digests[place] = NO_DIGEST;
      this.known.pushAll(digests);
    }
  }

  get filters(): DigestFilter {
    return { salt: this.salt, known: this.old && this.known.shared };
  }

  /**
   * Adds a record that was parsed. Pass its digest only if it now agrees with the hub, so that it can be skipped next
   * time.
   */
  note(key: string, digest: Digest | undefined): void {
    this.digests[this.keys.length] = digest ?? NO_DIGEST;
    this.records++;
    if (this.keys.push(key) === PAGE) this.closePage();
  }

  private closePage(): void {
    this.full.push(pageOf(this.keys, this.digests));
    this.keys = [];
  }

  async flush(): Promise<void> {
    if (this.full.length === 0) return;
    const pages = this.full.map((page) => [this.prefix + ordinal(this.pages++), page] as const);
    this.full = [];
    await digestPages.setMany(this.writer, pages, true);
  }

  /**
   * Whether the old cache is in use. It lists all that the sender has delivered, so `takeUnmatched` finds every
   * omission.
   */
  get used(): boolean {
    return this.old !== undefined;
  }

  /**
   * Removes the entries that no record of this file matched, and yields their features. Each has changed or was
   * omitted.
   */
  async *takeUnmatched(): AsyncIterable<Ref[]> {
    const { writer, known } = this;
    let start = 0;
    let others: Ref[] = [];
    for await (const { key, digests, gaps, keyAt } of this.oldPages()) {
      const before = others.length;
      let passed = 0;
      for (let place = 0; place < digests.length; place++) if (known.isMatched(start + place)) passed++;
      // A page that is less than half full is dropped, and its remaining records move to a new one.
      const stays = passed >= PAGE / 2;
      for (let place = 0; place < digests.length; place++) {
        if (known.isMatched(start + place)) {
          if (!stays) this.note(keyAt(place), digests[place]);
        } else if (!gaps.has(place)) {
          others.push(refOfKey(keyAt(place)));
          gaps.add(place);
        }
      }
      start += digests.length;
      if (stays) this.records += passed;
      else await digestPages.set(writer, key, undefined);
      if (!stays || others.length > before) await digestGaps.set(writer, key, stays ? gaps.toString() : undefined);
      await this.flush();
      if (others.length < PAGE) continue;
      yield others;
      others = [];
    }
    yield others;
  }

  /**
   * Call it once the revision is sealed, and keep the result in the sender's record.
   * @param crs The store's, which a first file may just have set.
   */
  async save(delivery: number, crs: string | undefined): Promise<DigestCacheHeader> {
    const { writer, session, prefix, salt, records } = this;
    if (this.keys.length > 0) this.closePage();
    await this.flush();
    const { memo: before } = session.record;
    if (before && !this.old) {
      await digestPages.clear(writer, prefix, (key) => key < prefix + ordinal(before.pages));
      await digestGaps.clear(writer, prefix);
    }
    const made = conditions(session, session.termsVersion, crs);
    return { delivery, revision: writer.head, conditions: made, salt, pages: this.pages, records };
  }
}
