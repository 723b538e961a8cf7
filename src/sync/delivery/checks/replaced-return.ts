import { fieldChanges } from '../../../diff/compare.js';
import type { Feature } from '../../../model/feature.js';
import { keyOf } from '../../../model/feature.js';
import { getField } from '../../../model/field.js';
import { error, warning } from '../../../model/problem.js';
import type { ScratchTable } from '../../../model/scratch.js';
import { heldEdits, within } from '../../records/tables.js';
import type { HeldEdit } from '../../records/transaction.js';
import type { Attempt, MergedRecord, RecordObserver } from '../types.js';

/** A further return replaces one that is held. This keeps it from dropping that one's uncontested edits unnoticed. */
export class ReplacedReturn implements RecordObserver {
  /** This return's own uncontested edits, in case it is held in its turn. */
  readonly edits: ScratchTable;
  /** For each record of this file, the record itself if it is partial, and otherwise nothing. */
  private readonly mentioned: ScratchTable;

  constructor(private readonly attempt: Attempt) {
    [this.edits, this.mentioned] = [attempt.scratch.table(), attempt.scratch.table()];
  }

  note({ record: { ref, as, partial, delivered, mark }, before, after }: MergedRecord): void {
    const { plan, partnerView } = this.attempt;
    if (!plan.checkout) return;
    if (plan.checkout.held) this.mentioned.set(keyOf(ref), partial && delivered ? JSON.stringify(delivered) : '');
    if (before === after || mark === 'omitted') return;
    const changes = before && after ? fieldChanges(before, after, partnerView.rules) : [];
    const edit: HeldEdit = { as, fields: changes.map(({ part, name }) => ({ part, name })) };
    this.edits.set(keyOf(ref), JSON.stringify(edit));
  }

  /** Whether this file edits one of these fields of a feature, or deletes it. */
  private editsAny(key: string, fields: HeldEdit['fields']): boolean {
    const own = JSON.parse(this.edits.get(key) ?? 'null') as HeldEdit | null;
    if (!own) return false;
    return own.fields.length === 0 || own.fields.some(({ name }) => fields.some((field) => field.name === name));
  }

  /** Call it once all records are merged. */
  async check(hasMarks: boolean): Promise<void> {
    const { writer, session, report, partnerView } = this.attempt;
    const { checkout, redelivery, force, otherCopy } = this.attempt.plan;
    if (!checkout?.held || redelivery) return;
    // A file that is meant to have all of the partner's work gives up what it lacks.
    const isWhole = !hasMarks && !otherCopy && session.agreement.returns !== 'partial';
    const prefix = within(checkout.id, '');
    for await (const batch of heldEdits.scan(writer, { prefix })) {
      for (const [key, { as, fields }] of batch) {
        const ref = key.slice(prefix.length);
        // An insert goes by another ID in the hub if it has collided since.
        const text = this.mentioned.get(ref) ?? this.mentioned.get(keyOf(partnerView.toHub(as)));
        const record = text ? (JSON.parse(text) as Feature) : undefined;
        const lacking = record ? fields.filter((field) => getField(record, field) === undefined) : [];
        const isMentioned = text !== undefined && lacking.length === 0;
        // A final return may take an edit back. But the work after an interim one may have started from the lent file.
        const isSetBack = isMentioned && checkout.held.keepOpen && fields.length > 0 && !this.editsAny(ref, fields);
        if (isMentioned && !isSetBack) continue;
        const edit = { file: checkout.held.file, fields: (isSetBack ? fields : lacking).map(({ name }) => name) };
        const isGivenUp = force || isSetBack || (isWhole && !record);
        report(isGivenUp ? warning('drops-held-edit.dropped', edit, as) : error('drops-held-edit.refused', edit, as));
      }
    }
  }
}
