import type { Input } from '../../../io/input.js';
import { OPERATOR } from '../../../records/partner.js';
import type { Retry } from '../../retry.js';
import type { Attempt, Delivery, Plan } from '../../types.js';
import { DoubledIds, reportRepeat } from './doubled-ids.js';
import { withFedShapes } from './fed-shapes.js';
import { Findings } from './findings.js';
import { LostIds } from './lost-ids.js';
import { withKinds } from './lost-kinds.js';
import { withoutPastedMarks } from './pasted-marks.js';
import type { EditedEntries } from './set-aside.js';

/** Whether a delivery may be one of the hub's own files, come back from an editor. */
export function mayBeEditedCopy({ session }: Delivery, plan: Plan): boolean {
  return session.name !== OPERATOR && (plan.checkout !== undefined || session.hasReceived);
}

/** Whether people open this format in an editor that keeps our kinds, IDs and marks as ordinary columns. */
export function isEditedByHand({ format: { codec } }: Input): boolean {
  return Boolean(codec.abilities.editedInPlace || codec.abilities.stickyMarks);
}

/**
 * A GIS, a spreadsheet or a CAD program knows nothing of our kinds and IDs. It leaves them empty in new rows, copies
 * them into pieces, and may drop them altogether. This makes up for that before any record is identified, so that the
 * rest of the pipeline gets one record for each feature, with a kind and with an ID of its own.
 */
export class EditedCopy {
  readonly findings: Findings;
  /** The file with its records put right. */
  readonly input: Input;
  private readonly doubledIds: DoubledIds | undefined;

  constructor(
    private readonly attempt: Attempt,
    input: Input,
  ) {
    const { plan, session } = attempt;
    const { looseShapes, stickyMarks } = input.format.codec.abilities;
    const isEditedAsRows = isEditedByHand(input);
    this.findings = new Findings(attempt.scratch);
    if (!mayBeEditedCopy(attempt, plan)) this.input = input;
    else if (!plan.checkout && !isEditedAsRows) this.input = { ...input, entries: this.withoutRepeats(input.entries) };
    else {
      let entries = withKinds(attempt, input, input.entries, this.findings);
      if (stickyMarks) entries = withoutPastedMarks(attempt, entries, this.findings);
      // A partial return lacks the features that have not been touched, and its rows without IDs are not those.
      const hasAll = !plan.otherCopy && (looseShapes || session.agreement.returns !== 'partial');
      if (plan.checkout && hasAll && isEditedAsRows)
        entries = new LostIds(attempt, plan.checkout, input, this.findings).withRecoveredIds(entries);
      if (!plan.checkout && looseShapes) entries = withFedShapes(attempt, input, entries);
      this.doubledIds = new DoubledIds(attempt, input, this.findings);
      this.input = { ...input, entries: this.doubledIds.withOwnIds(entries) };
    }
  }

  /** A system's export has no pieces. A doubled ID is a fault there. */
  private async *withoutRepeats(entries: EditedEntries): EditedEntries {
    for await (const batch of entries) {
      const repeats = batch.filter(({ repeatsLine }) => repeatsLine !== undefined);
      for (const entry of repeats) reportRepeat(this.attempt, entry);
      yield repeats.length > 0 ? batch.filter(({ repeatsLine }) => repeatsLine === undefined) : batch;
    }
  }

  /** Whether the file is a return, or a fed copy that is edited row by row. */
  get mayHavePieces(): boolean {
    return this.doubledIds !== undefined;
  }

  async correctFedCopy(): Promise<void> {
    await this.doubledIds?.correctFedCopy();
  }

  /** Call it once the records are read. */
  retry(): Retry | undefined {
    return this.doubledIds?.hasFoundMore ? { reason: 'ids-doubled', keys: this.doubledIds.keys } : undefined;
  }
}
