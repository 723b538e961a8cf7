import { sameState } from '../../../diff/compare.js';
import { keyOf } from '../../../model/feature.js';
import type { Ref } from '../../../model/ref.js';
import type { ScratchTable } from '../../../model/scratch.js';
import { deliveredBy } from '../../replica/table.js';
import type { SnapshotDigestCache } from '../digests/cache.js';
import type { ReplicaUpdates } from '../merge/replica-updates.js';
import type { Attempt, MergedRecord, RecordObserver } from '../types.js';

/** Follows which of its sender's features a file has, and fills the digest cache for the next snapshot. */
export class SnapshotCoverage implements RecordObserver {
  /** How many of the parsed records are of features that the sender had delivered before. */
  private redelivered = 0;
  /** How many of those the digest cache lists. */
  private reread = 0;
  private readonly parsed: ScratchTable;

  constructor(
    private readonly attempt: Attempt,
    private readonly digestCache: SnapshotDigestCache | undefined,
    /** It must be told of each record first. */
    private readonly replicas: ReplicaUpdates,
  ) {
    this.parsed = attempt.scratch.table();
  }

  note({ record, after }: MergedRecord): void {
    const { ref, mark, delivered, replica, digest } = record;
    if (replica?.delivered && mark !== 'omitted') this.redelivered++;
    const { digestCache } = this;
    if (!digestCache) return;
    const key = keyOf(ref);
    if (digestCache.used || digestCache.firstImport) this.parsed.set(key, '');
    const { standing } = this.replicas;
    if (standing === 'absent') return;
    const maySkip = standing === 'settled' && sameState(after, delivered, this.attempt.partnerView.rules);
    digestCache.note(key, maySkip ? digest : undefined);
  }

  /** A feature that the file lacks is not taken as omitted, and so still counts as delivered. */
  noteExcused(ref: Ref): void {
    this.digestCache?.note(keyOf(ref), undefined);
  }

  async flush(): Promise<void> {
    await this.digestCache?.flush();
  }

  /**
   * Call it once the file's records are merged. It takes over the records that were skipped because the store's first
   * import had them. Returns false if the file must be read in full after all.
   */
  async inherit(): Promise<boolean> {
    const { digestCache } = this;
    const firstImport = digestCache?.firstImport;
    if (!firstImport) return true;
    for await (const skipped of firstImport.takeSkipped()) {
      for (const [key, digest] of skipped) {
        // Only reading the whole file finds the line of a record that repeats a skipped one.
        if (this.parsed.get(key) !== undefined) return false;
        digestCache.note(key, digest);
      }
      await digestCache.flush();
    }
    return firstImport.count === 0 || firstImport.isWorthNoting;
  }

  hasInherited(ref: Ref): boolean {
    return this.digestCache?.firstImport?.hasSkipped(ref) ?? false;
  }

  /** The features that the sender has delivered before, and that this file lacks. */
  async *lacking(isInFile: (ref: Ref) => boolean): AsyncIterable<Ref[]> {
    const { writer, session } = this.attempt;
    if (!this.digestCache?.used) {
      if (this.redelivered !== session.record.delivered) yield* deliveredBy(writer, session, isInFile);
      return;
    }
    for await (const refs of this.digestCache.takeUnmatched()) {
      const rest = refs.filter((ref) => this.parsed.get(keyOf(ref)) === undefined);
      this.reread += refs.length - rest.length;
      yield rest;
    }
  }

  get skipsRecords(): boolean {
    return this.digestCache?.used === true;
  }

  /** Ask it after `lacking`. False where a feature has both a parsed record and one that was skipped. */
  get isConsistent(): boolean {
    return !this.digestCache?.used || this.reread === this.redelivered;
  }
}
