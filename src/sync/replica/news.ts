import { fieldChanges } from '../../diff/compare.js';
import type { Rules } from '../../diff/equal.js';
import { sameValue } from '../../diff/equal.js';
import type { Feature } from '../../model/feature.js';
import { getField } from '../../model/field.js';
import type { BaseVersion, ReplicaState } from '../records/replica.js';
import type { Delivered, Views } from './delivered.js';

/*
 * The latest news in a partner's copy is what an outdated copy would lack. A file that takes all of it back may be such
 * a copy, as when a master GIS confirms a feed file that it has failed to load.
 */

/** In a loan, the news is whatever the interim returns have changed. */
export const INTERIM_RETURNS = 'interim returns';

/** In a fed copy, it is the last confirmed file that had the feature. */
export function lastReceived(replica: ReplicaState): BaseVersion | undefined {
  return replica.received ? replica : replica.also?.find(({ received }) => received);
}

const newsIn = (file: number | undefined): string => `feed file ${file}`;

/**
 * Names the news of a fed copy by the file that brought it. A later file that only repeated the feature does not count,
 * since the partner would have the same state without having loaded that.
 */
export const newsOf = (replica: ReplicaState): string => newsIn(replica.firstFile ?? lastReceived(replica)?.file);

/** Names the news of the last file that had the feature, be it only repeated there. */
export const lastNewsOf = (replica: ReplicaState): string => newsIn(lastReceived(replica)?.file);

export type Stance = 'keeps' | 'takes-back' | undefined;

function stanceOf(
  previous: Feature | undefined,
  now: Feature | undefined,
  { record, partial }: Pick<Delivered, 'record' | 'partial'>,
  rules: Rules,
): Stance {
  if (!previous !== !now) return !record === !now ? 'keeps' : 'takes-back';
  if (!record) return undefined;
  const news = fieldChanges(previous, now, rules).filter((field) => !partial || getField(record, field) !== undefined);
  const has = (side: 'before' | 'after'): boolean =>
    news.some((change) => sameValue(change, change[side], getField(record, change), rules));
  return has('after') ? 'keeps' : has('before') ? 'takes-back' : undefined;
}

/** Whether a record has any of the news that led from the states in `was` to `now`, or only takes that back. */
export function stanceOnNews(
  { was = [] }: ReplicaState,
  now: BaseVersion,
  delivery: Pick<Delivered, 'record' | 'partial'>,
  views: Views,
): Stance {
  const stances = was.map((previous) => stanceOf(views.of(previous), views.of(now), delivery, views.rules));
  // It shows the news only if it differs from every state that the copy may have had before.
  return stances.length > 0 && stances.every((stance) => stance === 'keeps')
    ? 'keeps'
    : stances.find((stance) => stance === 'takes-back');
}
