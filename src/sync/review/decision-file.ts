import { editsBetween, fieldChanges } from '../../diff/compare.js';
import { sameValue } from '../../diff/equal.js';
import type { SizedSource } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { keyOf, refOf } from '../../model/feature.js';
import type { Field, FieldValue } from '../../model/field.js';
import { getField } from '../../model/field.js';
import { placed } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { Problems } from '../base/problems.js';
import { correctedLinks } from '../delivery/identify/corrected-links.js';
import { checkCrs, openPartnerFile } from '../delivery/open.js';
import type { Delivery } from '../delivery/types.js';
import type { Conflict, Decision, Reason } from '../records/conflict.js';
import type { HeldDelivery } from '../records/transaction.js';
import type { PartnerView } from '../view/partner-view.js';
import type { Decider } from './decisions.js';

/**
 * Decides conflicts by a corrected file. That file may be in another format or CRS than the held one, but a conflict's
 * values are in the held file's view. So each corrected record is applied to the stored feature, as in a delivery, and
 * the result is converted to the held file's view.
 */

/** These conflicts ask whether two features are the same one. A corrected record cannot answer that. */
const ABOUT_IDENTITY: ReadonlySet<Reason> = new Set(['maybe-corrected', 'maybe-renumbered']);

interface GivenRecord {
  /** Null: deleted. */
  readonly feature: Feature | null;
  readonly partial: boolean;
}

/** The view of the corrected file, and that of the held one. */
interface TwoViews {
  readonly file: PartnerView;
  readonly held: PartnerView;
}

async function readRecords(delivery: Delivery, records: ScratchTable, transaction: string): Promise<PartnerView> {
  const problems = new Problems();
  const input = await openPartnerFile(delivery, { problems });
  try {
    const partnerView = delivery.session.viewFor(input);
    checkCrs(delivery, input, partnerView.frame, () => {});
    const { partialRecords } = input.format.codec.abilities;
    const withLinksRead = correctedLinks(
      { ...delivery, partnerView, report: problems.report, snapshot: false },
      delivery.scratch,
      transaction,
    );
    for await (const batch of input.entries) {
      for (const { feature, mark, partial, line } of await withLinksRead(batch)) {
        const accepted = mark === 'delete' ? null : partnerView.accept(feature);
        const misplaced = accepted && partnerView.frame.misplacement(accepted);
        if (misplaced) problems.report(placed(misplaced, { ...refOf(feature), file: input.name, line }));
        records.set(keyOf(feature), JSON.stringify({ feature: accepted, partial: partial || partialRecords }));
      }
    }
    problems.throwIfFailed();
    return partnerView;
  } finally {
    await input.close();
  }
}

/** The stored feature with the corrected record applied to it, in the held file's view. */
function corrected(
  { file, held }: TwoViews,
  stored: Feature | undefined,
  given: Feature,
  partial: boolean,
): Feature | undefined {
  if (!stored) return held.of(file.create(given));
  const edits = editsBetween(file.of(stored), given, file.rules);
  return held.of(file.apply(stored, partial ? edits.filter(({ value }) => value !== undefined) : edits, given));
}

function decideField(
  views: TwoViews,
  conflict: Conflict,
  field: Field,
  stored: Feature,
  record: GivenRecord,
): Decision | undefined {
  const { file, held } = views;
  const given = record.feature;
  if (!given) return undefined;
  // Find the fields in which the two sides differ, as the corrected file's format shows them. There may be none, or the
  // record may omit them, and then it decides nothing.
  const theirs = held.apply(stored, [{ ...field, value: conflict.partner as FieldValue }], given);
  const disputed = fieldChanges(file.of(stored), file.of(theirs), file.rules);
  const isSameView = file === held;
  const shown = (isSameView ? [field] : disputed).filter(
    (one) => !record.partial || getField(given, one) !== undefined,
  );
  if (shown.length === 0) return undefined;
  // If the record agrees with the sender, use the sender's exact value. The corrected file may only approximate it, as
  // when its format has no arcs.
  const isTheirs = !isSameView && disputed.every((one) => sameValue(one, one.after, getField(given, one), file.rules));
  const result = isSameView ? given : corrected(views, stored, given, record.partial);
  return { take: 'value', value: isTheirs ? conflict.partner : getField(result, field), by: 'operator' };
}

/** A `Decider` that settles each conflict with the corrected file's value for that feature and field. */
export async function fromFile(
  delivery: Delivery,
  transaction: string,
  held: HeldDelivery,
  source: SizedSource,
): Promise<Decider> {
  const { writer, scratch, session } = delivery;
  const heldInput = await openPartnerFile(delivery, {
    problems: new Problems(),
    encoding: held.encoding,
    ignoreChecksums: held.ignoreChecksums,
  });
  await heldInput.close();
  const records = scratch.table();
  const views = {
    held: session.viewFor(heldInput),
    file: await readRecords({ ...delivery, source }, records, transaction),
  };

  return async (conflict) => {
    const text = records.get(keyOf(conflict.as));
    if (text === undefined || ABOUT_IDENTITY.has(conflict.reason)) return undefined;
    const record = JSON.parse(text) as GivenRecord;
    const stored = (await writer.newest([conflict]))[0]?.feature;
    if (conflict.field) return stored && decideField(views, conflict, conflict.field, stored, record);
    // If the hub lacks the feature (it is new, or was deleted), apply the correction to the held file's record.
    const base = stored ?? (conflict.partner ? views.held.create(conflict.partner as Feature) : undefined);
    const value = record.feature && corrected(views, base, record.feature, record.partial);
    return { take: 'value', value: value ?? null, by: 'operator' };
  };
}
