import { shapesOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import type { Terms } from '../config/terms.js';
import { meets } from './conditions.js';

/**
 * Whether a feature is a record that a check-out lends along with those that it is linked to, such as a parcel's land
 * use. It has no geometry, so a partner's area does not keep it out, but the partner's kinds and conditions do.
 */
export function isFollowed(follow: readonly string[] | undefined, { kinds, where }: Terms, feature: Feature): boolean {
  const isWanted = follow?.includes(feature.kind) === true && (kinds?.includes(feature.kind) ?? true);
  return isWanted && shapesOf(feature).length === 0 && meets(feature, where);
}
