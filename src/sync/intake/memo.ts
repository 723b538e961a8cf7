import type { Sieve } from '../../model/codec.js';
import { keyOf, type Ref, refOfKey } from '../../model/feature.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { type Digest, DigestSet, digestOfRaw, MOST_DIGESTS, NO_DIGEST } from '../files/digest-set.js';
import type { Party } from '../partners.js';
import { memos, ordinal, within } from '../tables.js';

const PAGE = 2000;

/** The records of a snapshot: the keys of their features, and their digests end to end, in base64. */
export interface MemoPage {
  readonly keys: string[];
  readonly digests: string;
}

/** Under what conditions a partner's memo was made. It holds only while nothing else of the partner's has come. */
export interface MemoHeading {
  readonly delivery: number;
  readonly revision: number;
  readonly conditions: string;
  /** Which of two sets of pages it is, so that the next can be written while this one is read. */
  readonly side: 0 | 1;
  readonly records: number;
}

/**
 * Remembers the raw text of a sender's last snapshot, so that the next one need not be parsed where it is the same.
 * A record is passed over only if it agreed with the hub then, and its feature has had no version since. It then
 * still agrees, which is no edit under any rule.
 */
export class Memo {
  /** How many records were passed over. */
  passed = 0;
  private readonly known = new DigestSet();
  private readonly side: 0 | 1;
  private page: { keys: string[]; digests: string } = { keys: [], digests: '' };
  private full: MemoPage[] = [];
  private pages = 0;
  private records = 0;

  private constructor(
    private readonly writer: StoreWriter,
    private readonly party: Party,
    private readonly old: MemoHeading | undefined,
  ) {
    this.side = party.record.memo?.side === 0 ? 1 : 0;
  }

  private static conditions({ edition, aliases, crs, agreement }: Party): string {
    return JSON.stringify([edition, aliases.size, crs ?? null, agreement.auxiliary]);
  }

  /** `trust`: false makes a new memo without using the old one. */
  static async open(writer: StoreWriter, scratch: Scratch, party: Party, trust: boolean): Promise<Memo> {
    const { memo: heading, lastAccepted, delivered } = party.record;
    const holds =
      heading &&
      heading.delivery === lastAccepted &&
      heading.records === delivered &&
      heading.conditions === Memo.conditions(party);
    const memo = new Memo(writer, party, trust && holds && heading.records <= MOST_DIGESTS ? heading : undefined);
    if (memo.old) await memo.load(scratch, memo.old);
    memo.known.seal();
    return memo;
  }

  private prefix(side: number): string {
    return within(this.party.name, String(side));
  }

  private async *oldPages(): AsyncIterable<{ keys: string[]; digests: string }> {
    if (!this.old) return;
    for await (const batch of memos.scan(this.writer, { prefix: this.prefix(this.old.side) })) {
      for (const [, { keys, digests }] of batch)
        yield { keys, digests: Buffer.from(digests, 'base64').toString('latin1') };
    }
  }

  private async load(scratch: Scratch, { revision }: MemoHeading): Promise<void> {
    const touched = scratch.table();
    for await (const refs of this.writer.touched(revision + 1, this.writer.head)) {
      for (const ref of refs) touched.set(keyOf(ref), '');
      await scratch.settle();
    }
    for await (const { keys, digests } of this.oldPages()) {
      if (revision === this.writer.head) this.known.push(digests);
      else
        for (const [i, key] of keys.entries())
          this.known.push(touched.get(key) === undefined ? digests.slice(8 * i, 8 * i + 8) : NO_DIGEST);
    }
  }

  readonly sieve: Sieve = (raw) => {
    const digest = digestOfRaw(raw);
    if (!this.known.match(digest)) return digest;
    this.passed++;
    return undefined;
  };

  /** Notes a record that was parsed. It has no digest unless it now agrees with the hub. */
  note(key: string, digest: Digest | undefined): void {
    this.page.keys.push(key);
    this.page.digests += digest ?? NO_DIGEST;
    this.records++;
    if (this.page.keys.length === PAGE) this.turnPage();
  }

  private turnPage(): void {
    this.full.push({ keys: this.page.keys, digests: Buffer.from(this.page.digests, 'latin1').toString('base64') });
    this.page = { keys: [], digests: '' };
  }

  async flush(): Promise<void> {
    if (this.full.length === 0) return;
    const pages = this.full.map((page) => [this.prefix(this.side) + ordinal(this.pages++), page] as const);
    this.full = [];
    await memos.setMany(this.writer, pages);
  }

  /** Whether the old memo lists all that the sender has delivered, so that `carryOver` gives its omissions. */
  get used(): boolean {
    return this.old !== undefined;
  }

  /**
   * Copies the passed records into the new memo, and gives the others. Calls `onClash` for a passed record whose
   * feature a parsed one speaks of too.
   */
  async *carryOver(parsed: (key: string) => boolean, onClash: () => void): AsyncIterable<Ref[]> {
    let place = 0;
    for await (const { keys, digests } of this.oldPages()) {
      const lacking: Ref[] = [];
      for (const [i, key] of keys.entries()) {
        const passed = this.known.isMatched(place++);
        if (passed) this.note(key, digests.slice(8 * i, 8 * i + 8));
        if (passed && parsed(key)) onClash();
        if (!passed && !parsed(key)) lacking.push(refOfKey(key));
      }
      await this.flush();
      yield lacking;
    }
  }

  /** Call it once the revision is sealed. */
  async save(delivery: number): Promise<void> {
    const { writer, party, side, records } = this;
    if (this.page.keys.length > 0) this.turnPage();
    await this.flush();
    await memos.clear(writer, this.prefix(1 - side));
    party.record.memo = { delivery, revision: writer.head, conditions: Memo.conditions(party), side, records };
  }
}
