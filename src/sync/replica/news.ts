import { fieldChanges } from '../../diff/compare.js';
import { sameValue } from '../../diff/equal.js';
import type { Feature } from '../../model/feature.js';
import { getField } from '../../model/field.js';
import type { ReplicaState } from '../records/replica.js';
import type { Delivered, Views } from './delivered.js';

// The latest news in a partner's copy is what an outdated copy would lack. These are its names within one delivery.

/** In a loan, it is whatever the interim returns have changed. */
export const INTERIM_RETURNS = 'interim returns';

/** In a fed copy, it is the feed file that the feature last came in. */
export const newsOf = ({ file }: ReplicaState): string => `feed file ${file}`;

/**
 * Whether a record has any of the latest news in its copy, or only takes that back. The news is the last confirmed
 * feed file or, in a loan, the interim returns. A file that takes all of it back may be an outdated copy.
 */
export function stanceOnNews(
  replica: ReplicaState,
  { record, partial }: Pick<Delivered, 'record' | 'partial'>,
  views: Views,
): 'keeps' | 'takes-back' | undefined {
  const [first, last] = [replica.was?.[0], replica.was?.at(-1)];
  if (!first || !last) return undefined;
  const [original, previous, now] = [views.of(first), views.of(last), views.of(replica)];
  if (!previous || !now || !record) {
    if (!previous === !now) return undefined;
    return !record === !now ? 'keeps' : !record === !original ? 'takes-back' : undefined;
  }
  const news = fieldChanges(previous, now, views.rules).filter(
    (field) => !partial || getField(record, field) !== undefined,
  );
  const shares = (view: Feature | undefined): boolean =>
    view !== undefined &&
    news.some((field) => sameValue(field, getField(view, field), getField(record, field), views.rules));
  return shares(now) ? 'keeps' : shares(original) ? 'takes-back' : undefined;
}
