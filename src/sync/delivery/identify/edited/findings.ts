import type { Ref } from '../../../../model/feature.js';
import { keyOf } from '../../../../model/feature.js';
import type { Scratch, ScratchTable } from '../../../../model/scratch.js';
import type { Reason } from '../../../records/conflict.js';
import type { IncomingRecord, Original } from '../../types.js';

/** What has been found out about an edited copy, and bears on how its records and its omissions are merged. */
export class Findings {
  /** What some row means depends on which others the file has, so none of those may be skipped unread. */
  needsEveryRow = false;
  /** By the hub's key, the hub's IDs of that feature and of its pieces that the file has under its ID, as JSON. */
  readonly relatives: ScratchTable;
  private isEmpty = true;
  /** By the hub's key of a feature. */
  private readonly doubts: ScratchTable;
  private readonly presence: ScratchTable;
  /** By the sender's key of a new piece. */
  private readonly originals: ScratchTable;

  constructor(scratch: Scratch) {
    this.relatives = scratch.table();
    [this.doubts, this.presence, this.originals] = [scratch.table(), scratch.table(), scratch.table()];
  }

  private note(table: ScratchTable, ref: Ref, value: string): void {
    this.isEmpty = false;
    table.set(keyOf(ref), value);
  }

  /** Whatever the file does to this feature needs the owner's decision. */
  doubt(ref: Ref, reason: Reason): void {
    this.note(this.doubts, ref, reason);
  }

  /** The file counts as having this feature, or as lacking it, whatever the IDs of its records say. */
  setPresent(ref: Ref, isPresent: boolean): void {
    this.note(this.presence, ref, String(isPresent));
  }

  isPresent(ref: Ref): boolean | undefined {
    const text = this.isEmpty ? undefined : this.presence.get(keyOf(ref));
    return text === undefined ? undefined : text === 'true';
  }

  /** The record with this ID is a piece or a copy of another feature. */
  setOriginal(own: Ref, original: Original): void {
    this.note(this.originals, own, JSON.stringify(original));
  }

  addedTo(records: readonly IncomingRecord[]): readonly IncomingRecord[] {
    if (this.isEmpty) return records;
    return records.map((record) => {
      const doubt = this.doubts.get(keyOf(record.ref)) as Reason | undefined;
      const original = this.originals.get(keyOf(record.as));
      if (!doubt && !original) return record;
      return { ...record, doubt: record.doubt ?? doubt, original: original && JSON.parse(original) };
    });
  }
}
