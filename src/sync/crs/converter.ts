import type { Feature } from '../../model/feature.js';
import { Frame } from './frame.js';
import { systemOf } from './systems.js';

/** The result is rounded to some micrometres, so that even a tiny edit survives the conversion. */
const DECIMALS = { degrees: 10, metres: 5 };

/** Converts features from one CRS to another. Undefined if either is not known. */
export function converter(from: string, to: string): ((feature: Feature) => Feature) | undefined {
  const frame = new Frame(to, { crs: from, decimals: systemOf(from)?.degrees ? DECIMALS.degrees : DECIMALS.metres });
  return frame.unconverted ? undefined : (feature) => frame.map(feature, 'adopt');
}
