import { type Feature, keyOf } from '../../model/feature.js';
import { fieldsOf, getField } from '../../model/field.js';
import { error, type Problem, placed } from '../../model/problem.js';
import { forKind } from '../config/terms.js';
import { loans, within } from '../records/tables.js';
import type { Attempt, Item } from './context.js';
import { faultsOf } from './rules.js';

const NO_PROBLEMS: readonly Problem[] = [];

/** Where a new record or field has the hub's name for something that the agreement calls otherwise. */
function untranslated(
  { partnerView: { translation } }: Attempt,
  { ref, delivered }: Item,
  hub: Feature | undefined,
): Problem[] {
  if (translation.empty || !delivered) return [];
  const kind = hub ? undefined : translation.kinds.agreedFor(delivered.kind);
  const fields = fieldsOf(delivered).filter((field) => getField(hub, field) === undefined);
  return [
    ...(kind ? [error('untranslated.kind', { agreed: kind })] : []),
    ...fields.flatMap(({ name }) => {
      const agreed = translation.of(ref.kind).fields.agreedFor(name);
      return agreed ? [error('untranslated.field', { name, agreed })] : [];
    }),
  ];
}

/** Everything for which a record that asks to turn its feature into `asked` must be refused. */
export function checkRecord(
  attempt: Attempt,
  item: Item,
  hub: Feature | undefined,
  asked: Feature,
): readonly Problem[] {
  const { partnerView, session } = attempt;
  const before = item.newest?.feature;
  const misplaced =
    item.delivered && asked.geometries !== before?.geometries && partnerView.frame.misplacement(item.delivered);
  const { rules } = session.agreement;
  if (!misplaced && partnerView.translation.empty && rules.length === 0) return NO_PROBLEMS;
  const place = { kind: item.as.kind, id: item.as.id, line: item.line };
  if (misplaced) return [placed(misplaced, place)];
  const problems = rules.length > 0 ? faultsOf(forKind(rules, asked.kind), before, asked, partnerView, place) : [];
  const misnamed = untranslated(attempt, item, hub).map((problem) => placed(problem, place));
  return [...misnamed, ...problems];
}

/** A return may be older than a collision that has since given a lent feature's ID to one of the sender's own. */
export async function refuseReassigned(
  { checkout, writer, partnerView, report }: Attempt,
  { ref, as, line, loan }: Item,
): Promise<boolean> {
  const lent = { kind: ref.kind, id: as.id };
  if (!checkout || loan || lent.id === ref.id || !(await loans.get(writer, within(checkout.id, keyOf(lent)))))
    return false;
  report(error('id-reassigned', { id: partnerView.toPartner(lent).id }, { ...as, line }));
  return true;
}
