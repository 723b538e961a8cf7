import { fieldChanges } from '../../diff/compare.js';
import { type Feature, keyOf } from '../../model/feature.js';
import { getField } from '../../model/field.js';
import { error, warning } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { heldEdits, within } from '../records/tables.js';
import type { HeldEdit } from '../records/transaction.js';
import type { Attempt, Item } from './context.js';

/** A further return replaces the held one. This keeps it from dropping that one's good edits unnoticed. */
export class HeldEdits {
  private readonly own: ScratchTable;
  /** For each record of this file, the fields that it speaks of, or nothing where it is whole. */
  private readonly spoken: ScratchTable;

  constructor(
    private readonly attempt: Attempt,
    scratch: Scratch,
  ) {
    [this.own, this.spoken] = [scratch.table(), scratch.table()];
  }

  note({ ref, as, partial, delivered, mark }: Item, before: Feature | undefined, after: Feature | undefined): void {
    const { checkout, partnerView } = this.attempt;
    if (!checkout) return;
    if (checkout.held) this.spoken.set(keyOf(ref), partial && delivered ? JSON.stringify(delivered) : '');
    if (before === after || mark === 'omitted') return;
    const fields =
      before && after ? fieldChanges(before, after, partnerView.rules).map(({ part, name }) => ({ part, name })) : [];
    this.own.set(keyOf(ref), JSON.stringify({ as, fields } satisfies HeldEdit));
  }

  /** `whole`: this file is meant to have all of the partner's work, so what it lacks is given up. */
  async check(whole: boolean): Promise<void> {
    const { checkout, writer, report, again, force, partnerView } = this.attempt;
    if (!checkout?.held || again) return;
    const prefix = within(checkout.id, '');
    for await (const batch of heldEdits.scan(writer, { prefix })) {
      for (const [key, { as, fields }] of batch) {
        // An insert goes by another ID in the hub if it has collided since.
        const spoken = this.spoken.get(key.slice(prefix.length)) ?? this.spoken.get(keyOf(partnerView.toHub(as)));
        const record = spoken ? (JSON.parse(spoken) as Feature) : undefined;
        const lacking = record ? fields.filter((field) => getField(record, field) === undefined) : [];
        if (spoken !== undefined && lacking.length === 0) continue;
        const edit = { file: checkout.held.file, fields: lacking.map(({ name }) => name) };
        report(
          force || (whole && !record)
            ? warning('drops-held-edit.dropped', edit, as)
            : error('drops-held-edit.refused', edit, as),
        );
      }
    }
  }

  async save(writer: StoreWriter, transaction: string): Promise<void> {
    for await (const batch of this.own.entries()) {
      await heldEdits.setMany(
        writer,
        batch.map(([key, text]) => [within(transaction, key), JSON.parse(text) as HeldEdit]),
      );
    }
  }
}
