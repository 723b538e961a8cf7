import type { Dimension, Shape, Text } from './geometry.js';

const SEPARATOR = ' | ';

export const isLettering = (shape: Shape): shape is Text | Dimension =>
  shape.type === 'text' || shape.type === 'dimension';

const slotsOf = ({ text = '', points }: Dimension): string[] => [text, ...points.map((point) => point.text)];

/** All that a shape says, as one text. A dimension may have a text of its own, and one for each segment. */
export function wordingOf(shape: Shape): string {
  if (shape.type === 'dimension') return slotsOf(shape).filter(Boolean).join(SEPARATOR);
  return shape.type === 'text' ? shape.text : '';
}

/**
 * The inverse of `wordingOf`. If the number of parts differs, the whole wording goes into the first place that had a
 * text.
 */
export function withWording(dimension: Dimension, wording: string): Dimension {
  const slots = slotsOf(dimension);
  const filled = slots.flatMap((slot, i) => (slot ? [i] : []));
  // The label of the last segment belongs to the last point but one.
  const places = filled.length > 0 ? filled : [Math.max(0, slots.length - 2)];
  const split = wording.split(SEPARATOR);
  const parts = split.length === places.length ? split : [wording];
  const [text, ...texts] = slots.map((_, i) => parts[places.indexOf(i)] ?? '');
  const points = dimension.points.map((point, i) => ({ ...point, text: texts[i] as string }));
  return { ...dimension, points, text: text || undefined };
}
