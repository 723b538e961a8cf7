import { editsBetween } from '../../../diff/compare.js';
import type { Feature } from '../../../model/feature.js';
import { getField } from '../../../model/field.js';
import { isLettering } from '../../../model/lettering.js';
import { withNewVersion } from '../../../model/version.js';
import { dictionaryFor } from '../../config/terms.js';
import type { Attempt, Original } from '../types.js';

/** The properties by which some partner identifies the features of a kind. Two features must not share their values. */
function keysOf({ context: { config } }: Attempt, kind: string): string[] {
  return [...config.partners.values()].flatMap(({ terms }) => dictionaryFor(terms.translate, kind).key ?? []);
}

/**
 * The feature to store for a record that has been cut or copied from another. Such a record has only what its sender
 * could see, and has links as plain columns. So it is stored as an edit of its original:
 *
 *   a piece   keeps hidden fields, heights and curves, and what others have corrected in the original since the loan
 *   a copy    keeps none of those, since they describe another object in another place
 *
 * Neither gets the original's labels, which would be drawn twice.
 */
export function pieceOf(
  attempt: Attempt,
  { op, sent, current }: Original,
  record: Feature,
  isPartial: boolean,
): Feature {
  const { partnerView } = attempt;
  const { visibility } = partnerView;
  const source = op === 'split' ? (current ?? sent) : { ...visibility.fields(sent), geometries: [] };
  const hiddenKeys = keysOf(attempt, source.kind).filter((name) => !visibility.shows({ part: 'properties', name }));
  const template: Feature = {
    ...source,
    notes: undefined,
    properties: source.properties.filter(([name]) => !hiddenKeys.includes(name)),
    geometries: source.geometries.map(([name, shapes]) => [name, shapes.filter((shape) => !isLettering(shape))]),
  };
  const view = partnerView.of(sent);
  // What the sender's software has done to the original's values, it has done to the piece's too.
  const delivered = partnerView.reconcile(record, view);
  const values = editsBetween(view, delivered, partnerView.rules).filter(
    ({ part, value }) => part !== 'geometries' && !(isPartial && value === undefined),
  );
  const shapes = delivered.geometries.map(([name, value]) => ({ part: 'geometries', name, value }) as const);
  const piece = partnerView.apply(template, [...values, ...shapes], delivered);
  const geometries = piece.geometries.filter(
    ([name, own]) => own.length > 0 && own !== getField(template, { part: 'geometries', name }),
  );
  return withNewVersion({ ...piece, geometries }, source, delivered);
}
