import { sameState } from '../../../diff/compare.js';
import { sameValue } from '../../../diff/equal.js';
import type { Feature } from '../../../model/feature.js';
import { keyOf } from '../../../model/feature.js';
import { fieldKey, getField } from '../../../model/field.js';
import { warning } from '../../../model/problem.js';
import type { ScratchTable } from '../../../model/scratch.js';
import { OPERATOR } from '../../records/partner.js';
import { heldRecords, within } from '../../records/tables.js';
import type { HeldRecord, TransactionRecord } from '../../records/transaction.js';
import { EXISTENCE } from '../../records/transaction.js';
import { wholeState } from '../../replica/delivered.js';
import { NOTHING, possibleVersions } from '../../replica/protocol.js';
import { supersedes } from '../hold.js';
import type { Attempt, MergedRecord, RecordObserver } from '../types.js';

/**
 * A held file is decided later, but counts as of its arrival. This notes what this file's records need for that, and
 * what they say about the edits in other files of the same sender that are still held.
 */
export class HeldRecords implements RecordObserver {
  /** By feature, the bases of each record that differs from the hub. */
  readonly bases: ScratchTable;
  /** By feature, a `HeldRecord` for each record that has an edit or is left alone, apart from plain inserts. */
  readonly records: ScratchTable;
  /** The keys in `heldRecords` of the older edits that this file has too. */
  private readonly repeated: ScratchTable;
  private overtaken: [string, HeldRecord][] = [];

  constructor(private readonly attempt: Attempt) {
    const { scratch } = attempt;
    [this.bases, this.records, this.repeated] = [scratch.table(), scratch.table(), scratch.table()];
  }

  note(merged: MergedRecord): void {
    const { ref, newest, held, oldStates } = merged.record;
    const { bases } = merged.facts;
    if (bases && (newest || bases.length > 0))
      this.bases.set(keyOf(ref), JSON.stringify(oldStates ? [] : bases.map(({ view: _, ...base }) => base)));
    if (this.attempt.session.name === OPERATOR) return;
    this.noteRecord(merged);
    for (const other of held ? this.attempt.others : []) this.noteInOtherFile(other, merged);
  }

  private noteRecord({ record, verdict, facts, after, draft }: MergedRecord): void {
    const { ref, as, delivered, partial, replica, loan, newest, doubt } = record;
    // A deleted feature that is brought back may have other values than the record.
    const isPlainInsert = draft && !newest;
    if (!(verdict.edited ?? verdict.lagging) || isPlainInsert || doubt === 'mass-delete') return;
    const version = facts.versions.versionFor(
      wholeState(loan ?? replica ?? NOTHING, { record: delivered, partial, after }, facts.versions),
    );
    const row: HeldRecord = { as, version, fields: verdict.edited };
    this.records.set(keyOf(ref), JSON.stringify(row));
  }

  /** Whether a feed file may have replaced the sender's held edit with what the record has. */
  private mayBeFed(
    { held }: TransactionRecord,
    { record: { replica }, facts }: MergedRecord,
    isLikeRecord: (view: Feature | undefined) => boolean,
  ): boolean {
    const since = held?.feed?.confirmed ?? 0;
    const versions = replica ? possibleVersions(replica) : [];
    return versions.some((version) => (version.file ?? 0) > since && isLikeRecord(facts.versions.of(version)));
  }

  private isLaterThan({ held }: TransactionRecord): boolean {
    return (held?.delivery ?? 0) < (this.attempt.plan.redelivery?.held.delivery ?? Infinity);
  }

  /** Whether this file is a later word from the same copy as the held one. */
  private overtakes(other: TransactionRecord): boolean {
    const { checkout, mayBeLoanFile } = this.attempt.plan;
    return this.isLaterThan(other) && other.type === 'delivery' && !checkout && !mayBeLoanFile;
  }

  private noteInOtherFile(other: TransactionRecord, merged: MergedRecord): void {
    const { ref, held, delivered, partial } = merged.record;
    const row = held?.get(other.id);
    if (!row?.fields) return;
    const { versions } = merged.facts;
    const then = versions.of(row.version);
    const overtakes = this.overtakes(other);
    // Each edit of the held record that this one speaks of, with a test of whether a state agrees with this one in it.
    const edits: [key: string, agrees: (view: Feature | undefined) => boolean][] =
      row.fields.length === 0 || !delivered
        ? [[EXISTENCE, (view) => (overtakes ? !view === !delivered : sameState(view, delivered, versions.rules))]]
        : row.fields
            .filter((field) => !partial || getField(delivered, field) !== undefined)
            .map((field) => [
              fieldKey(field),
              (view) => !!view && sameValue(field, getField(view, field), getField(delivered, field), versions.rules),
            ]);
    const own = merged.verdict.edited;
    const isOwnEdit = (key: string): boolean =>
      key === EXISTENCE ? own !== undefined : !!own?.some((field) => fieldKey(field) === key);
    const changed = edits.filter(([, agrees]) => !agrees(then));
    // An edit that both files have is settled with this one. One that a later file has no more was taken back.
    const settled = edits.filter(([key, agrees]) => agrees(then) && isOwnEdit(key));
    const takenBack = overtakes ? changed.filter(([, agrees]) => !this.mayBeFed(other, merged, agrees)) : [];
    const withdrawn = [...new Set([...(row.withdrawn ?? []), ...[...settled, ...takenBack].map(([key]) => key)])];
    const key = within(other.id, keyOf(ref));
    if (changed.length === 0) this.repeated.set(key, '');
    this.overtaken.push([key, { ...row, overtaken: row.overtaken || this.isLaterThan(other) || undefined, withdrawn }]);
  }

  async flush(): Promise<void> {
    await heldRecords.setMany(this.attempt.writer, this.overtaken);
    this.overtaken = [];
  }

  /** Warns of each edit that is lost with a held snapshot which this one replaces, as when a feed file overwrote it. */
  async checkSuperseded(cut: boolean): Promise<void> {
    const { writer, others, report, hash } = this.attempt;
    for (const older of others) {
      const { id, held } = older;
      if (!held || held.hash === hash || held.stale || !supersedes(this.attempt, cut, older)) continue;
      for await (const batch of heldRecords.scan(writer, { prefix: within(id, '') })) {
        for (const [key, { as, fields }] of batch) {
          if (!fields || this.repeated.get(key) !== undefined) continue;
          report(warning('drops-held-edit.dropped', { file: held.file, fields: fields.map(({ name }) => name) }, as));
        }
      }
    }
  }
}
