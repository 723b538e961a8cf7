import type { Box } from '../../model/geometry.js';

/**
 * The part of an agreement that shapes a partner's view. It is plain data, and the store keeps each edition,
 * because what a partner holds was made under the terms of its day.
 */
export interface Terms {
  readonly format?: string;
  readonly kinds?: readonly string[];
  readonly bbox?: Box;
  readonly hide?: readonly string[];
  /** A text that the format cannot hold is shown as the nearest one that it can. */
  readonly transliterate?: boolean;
}
