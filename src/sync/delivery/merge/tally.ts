import { count, noCounts } from '../../../model/change.js';
import { keyOf } from '../../../model/feature.js';
import { LIST_LIMIT } from '../../base/problems.js';
import type { LeftAlone } from '../../records/receipt.js';
import { fileVersions } from '../../records/tables.js';
import type { Attempt, MergedRecord, RecordObserver } from '../types.js';

/** Counts what a file does, for its receipt, and notes the version of the file for each of its features. */
export class Tally implements RecordObserver {
  readonly counts = noCounts();
  /** In how many features the sender only has an older state, and the first of those. */
  lagging = 0;
  readonly leftAlone: LeftAlone[] = [];
  /** Some record has a change mark. */
  hasMarks = false;
  /** Some record is marked as an update or a delete, which a whole file has no need of. */
  marksChanges = false;
  /** The kinds of which the file is a newer version. */
  readonly newerKinds = new Set<string>();
  private newer: [string, number][] = [];

  constructor(private readonly attempt: Attempt) {}

  note({ record, verdict: { lagging }, draft }: MergedRecord): void {
    const { ref, as, line, mark, newest, leftAlone } = record;
    if (draft) count(this.counts, !newest?.feature ? 'insert' : draft.feature ? 'update' : 'delete');
    if ((lagging ?? leftAlone) && this.lagging++ < LIST_LIMIT) {
      const fields = new Set([...(lagging ?? []).map(({ name }) => name), ...(leftAlone ?? [])]);
      this.leftAlone.push({ ...as, line: line ?? null, fields: [...fields] });
    }
    if (mark && mark !== 'omitted') {
      this.hasMarks = true;
      // A record with old states may be history, which a whole file can well have.
      if (mark !== 'insert' && !record.oldStates) this.marksChanges = true;
    }
    const { fileVersion } = this.attempt;
    if (fileVersion !== undefined && fileVersion > (record.fileVersion ?? -Infinity)) {
      this.newer.push([keyOf(ref), fileVersion]);
      this.newerKinds.add(ref.kind);
    }
  }

  async flush(): Promise<void> {
    await fileVersions.setMany(this.attempt.writer, this.newer);
    this.newer = [];
  }
}
