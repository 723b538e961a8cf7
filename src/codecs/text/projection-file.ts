import type { Reading, Source } from '../../model/codec.js';
import { crsOfWkt, nameInWkt } from '../../model/crs-wkt.js';
import { firstBytes } from './bytes.js';
import { headText } from './head.js';

const MOST_BYTES = 16 * 1024;

/** The header item with a `.prj` that describes no built-in system. It is written back as it is. */
export const PROJECTION_ITEM = 'prj';

/** What a `.prj` says about the CRS of the file beside it. */
export async function readProjection(prj: Source | undefined): Promise<Pick<Reading, 'crs' | 'unknownCrs' | 'header'>> {
  const text = prj ? headText(await firstBytes(prj, MOST_BYTES)).trim() : '';
  const crs = crsOfWkt(text);
  const unknownCrs = crs ? undefined : nameInWkt(text);
  return { crs, unknownCrs, header: unknownCrs === undefined ? [] : [[PROJECTION_ITEM, text]] };
}
