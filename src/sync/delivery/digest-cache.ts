import type { Digest } from '../../model/codec.js';
import { keyOf, type Ref, refOfKey } from '../../model/feature.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { type DigestFilter, DigestSet, MOST_DIGESTS, NO_DIGEST, newSalt } from '../io/digest-set.js';
import type { DigestCacheHeader, DigestPage } from '../records/partner.js';
import { digestGaps, digestPages, ordinal, within } from '../records/tables.js';
import type { PartnerSession } from '../replica/session.js';
import { digestsOf, Gaps, keyReader, PAGE, pageOf } from './digest-pages.js';

interface OldPage {
  readonly key: string;
  readonly digests: BigUint64Array;
  readonly gaps: Gaps;
  keyAt(place: number): string;
}

/**
 * Keeps a digest of the raw text of each record in a sender's last snapshot, so that the next snapshot need not be
 * parsed where it is the same. A record is skipped only if it agreed with the hub then, and its feature has had no
 * version since. It then still agrees, which is no edit under any rule.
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

  private static conditions({ termsVersion, aliases, crs, agreement }: PartnerSession): string {
    return JSON.stringify([termsVersion, aliases.size, crs ?? null, agreement.auxiliary, agreement.stamp ?? null]);
  }

  /** Without `trust`, a new cache is made and the old one is not used. */
  static async open(
    writer: StoreWriter,
    scratch: Scratch,
    session: PartnerSession,
    trust: boolean,
  ): Promise<SnapshotDigestCache> {
    const { memo: header, lastAccepted, delivered } = session.record;
    const isValid =
      header &&
      header.delivery === lastAccepted &&
      header.records === delivered &&
      header.conditions === SnapshotDigestCache.conditions(session);
    const old = trust && isValid && header.records <= MOST_DIGESTS ? header : undefined;
    const salt = old?.salt ?? newSalt();
    const digestCache = new SnapshotDigestCache(writer, session, old, salt);
    if (old) await digestCache.load(scratch, old);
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

  private async load(scratch: Scratch, { revision }: DigestCacheHeader): Promise<void> {
    const touched = scratch.table();
    for await (const refs of this.writer.touched(revision + 1, this.writer.head)) {
      for (const ref of refs) touched.set(keyOf(ref), '');
      await scratch.settle();
    }
    const moved = revision < this.writer.head;
    for await (const { digests, gaps, keyAt } of this.oldPages()) {
      for (let place = 0; place < digests.length; place++)
        if (gaps.has(place) || (moved && touched.get(keyAt(place)) !== undefined)) digests[place] = NO_DIGEST;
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

  /** Call it once the revision is sealed, and keep the result in the sender's record. */
  async save(delivery: number): Promise<DigestCacheHeader> {
    const { writer, session, prefix, salt, records } = this;
    if (this.keys.length > 0) this.closePage();
    await this.flush();
    const { memo: before } = session.record;
    if (before && !this.old) {
      await digestPages.clear(writer, prefix, (key) => key < prefix + ordinal(before.pages));
      await digestGaps.clear(writer, prefix);
    }
    const conditions = SnapshotDigestCache.conditions(session);
    return { delivery, revision: writer.head, conditions, salt, pages: this.pages, records };
  }
}
