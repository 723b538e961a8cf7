import type { Digest } from '../../../model/codec.js';
import { type Ref, refOfKey } from '../../../model/feature.js';
import { type DigestFilter, MOST_DIGESTS, NO_DIGEST, newSalt } from '../../io/digest-set.js';
import type { DigestCacheHeader, DigestPage } from '../../records/partner.js';
import { digestGaps, digestPages, ordinal, within } from '../../records/tables.js';
import type { TransactionRecord } from '../../records/transaction.js';
import { termsChange } from '../../view/terms-change.js';
import { FirstImport } from './first-import.js';
import { PAGE, pageOf } from './pages.js';
import { conditions, type DigestContext, StoredDigests } from './stored-digests.js';

/** The part of an attempt's plan that decides whether records are skipped. */
interface DigestPlan {
  readonly snapshot: boolean;
  readonly useDigestCache: boolean;
  readonly checkout?: TransactionRecord;
  readonly redelivery?: { readonly held: { readonly delivery: number } };
}

/** The digests of the sender's last accepted file, if they still list all that it has delivered. */
async function ownDigests({ writer, scratch, session }: DigestContext): Promise<StoredDigests | undefined> {
  const { memo: header, lastAccepted, delivered, terms } = session.record;
  if (!header || header.delivery !== lastAccepted || header.records !== delivered || delivered > MOST_DIGESTS)
    return undefined;
  const madeUnder = terms.findIndex((_, version) => header.conditions === conditions(session, version, session.crs));
  const change = madeUnder < 0 ? undefined : termsChange(terms.slice(madeUnder));
  return change && StoredDigests.load(writer, scratch, session.name, header, change);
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
  readonly filter: DigestFilter;
  private readonly prefix: string;
  private keys: string[] = [];
  private readonly digests = new BigUint64Array(PAGE);
  private full: DigestPage[] = [];
  private pages: number;
  private records = 0;

  private constructor(
    private readonly delivery: DigestContext,
    private readonly old?: StoredDigests,
    readonly firstImport?: FirstImport,
  ) {
    const { name, record } = delivery.session;
    this.prefix = within(name, '');
    this.pages = record.memo?.pages ?? 0;
    this.filter = (old ?? firstImport)?.filter ?? { salt: newSalt() };
  }

  /**
   * Undefined for a file that neither uses nor fills a cache.
   * @param others The sender's other open transactions.
   */
  static async open(
    delivery: DigestContext,
    plan: DigestPlan,
    others: readonly TransactionRecord[],
  ): Promise<SnapshotDigestCache | undefined> {
    const { delivered, lastAccepted = 0 } = delivery.session.record;
    // A snapshot shows all that its sender has delivered, and so does its first file of any sort.
    const showsAll = plan.snapshot || (delivered === 0 && !plan.checkout);
    // A held file that a later one has overtaken says nothing about the sender's next snapshot.
    if (!showsAll || lastAccepted > (plan.redelivery?.held.delivery ?? Infinity)) return undefined;
    // A skipped record could not withdraw an edit that is still held. A new snapshot replaces held ones instead.
    const hasHeldEdits = others.some(({ type, held }) => type === 'delivery' && (!held?.snapshot || plan.redelivery));
    if (!plan.snapshot || !plan.useDigestCache || hasHeldEdits) return new SnapshotDigestCache(delivery);
    const old = await ownDigests(delivery);
    const isPlainFirst = !old && !plan.redelivery && others.length === 0;
    return new SnapshotDigestCache(delivery, old, isPlainFirst ? await FirstImport.open(delivery) : undefined);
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
    await digestPages.setMany(this.delivery.writer, pages, true);
  }

  /**
   * Whether the sender's own old cache is in use. It lists all that the sender has delivered, so `takeUnmatched` finds every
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
    const { writer } = this.delivery;
    let others: Ref[] = [];
    for await (const { key, digests, gaps, keyAt, isMatched } of this.old?.pages() ?? []) {
      const before = others.length;
      let passed = 0;
      for (let place = 0; place < digests.length; place++) if (isMatched(place)) passed++;
      // A page that is less than half full is dropped, and its remaining records move to a new one.
      const stays = passed >= PAGE / 2;
      for (let place = 0; place < digests.length; place++) {
        if (isMatched(place)) {
          if (!stays) this.note(keyAt(place), digests[place]);
        } else if (!gaps.has(place)) {
          others.push(refOfKey(keyAt(place)));
          gaps.add(place);
        }
      }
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
    const { prefix, records } = this;
    const { writer, session } = this.delivery;
    if (this.keys.length > 0) this.closePage();
    await this.flush();
    const { memo: before } = session.record;
    if (before && !this.old) {
      await digestPages.clear(writer, prefix, (key) => key < prefix + ordinal(before.pages));
      await digestGaps.clear(writer, prefix);
    }
    const made = conditions(session, session.termsVersion, crs);
    return { delivery, revision: writer.head, conditions: made, salt: this.filter.salt, pages: this.pages, records };
  }
}
