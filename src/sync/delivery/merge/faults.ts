import type { Feature } from '../../../model/feature.js';
import { fieldsOf, getField } from '../../../model/field.js';
import { error, type Problem, placed } from '../../../model/problem.js';
import { placeOf } from '../../rules/shapes.js';
import { checkOwnRules } from '../rules/check-rules.js';
import type { Attempt, LoadedRecord } from '../types.js';

const NO_PROBLEMS: readonly Problem[] = [];

/** Finds new kinds and fields that go by the hub's name, though the agreement gives the sender another name for them. */
function untranslated(
  { partnerView: { translation } }: Attempt,
  { ref, delivered }: LoadedRecord,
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

/**
 * The faults for which a record cannot be merged. `asked` is its feature as it would be stored. Breaches of rules do not
 * stop the merge, so they are only logged.
 */
export function checkRecord(
  attempt: Attempt,
  record: LoadedRecord,
  hub: Feature | undefined,
  asked: Feature,
): readonly Problem[] {
  const { partnerView, session } = attempt;
  const before = record.newest?.feature;
  const misplaced =
    record.delivered && asked.geometries !== before?.geometries && partnerView.frame.misplacement(record.delivered);
  if (!misplaced && session.agreement.rules.length > 0) checkOwnRules(attempt, record, asked);
  if (!misplaced && partnerView.translation.empty) return NO_PROBLEMS;
  const place = { kind: record.as.kind, id: record.as.id, line: record.line };
  if (misplaced) return [placed(misplaced, place)];
  return untranslated(attempt, record, hub).map((problem) => ({ ...placed(problem, place), at: placeOf(asked) }));
}
