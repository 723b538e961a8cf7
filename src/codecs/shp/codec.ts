import type { Codec, SizedSource } from '../../model/codec.js';
import { TABLE_ABILITIES } from '../table/project.js';
import { rowDigest } from '../table/read-row.js';
import { firstBytes } from '../text/bytes.js';
import { projectShapefile, restoreShapefile } from './project.js';
import { readShapefile } from './read.js';
import { reconcileShapefile } from './reconcile.js';
import { HEADER_BYTES, PREFIX_BYTES, wordsAt } from './shape-file.js';
import { startsAsShapes } from './sniff.js';
import { writeShapefiles } from './write.js';

/** Each of the three files says how long it is, and the index and the table must count the same records. */
async function isComplete(shp: SizedSource, companions: ReadonlyMap<string, SizedSource>): Promise<boolean> {
  const [shx, dbf] = [companions.get('.shx'), companions.get('.dbf')];
  if (!shx || !dbf) return false;
  for (const file of [shp, shx]) {
    const header = await firstBytes(file, HEADER_BYTES);
    if (header.length < HEADER_BYTES || !startsAsShapes(header) || file.size < wordsAt(header, 24)) return false;
  }
  const table = await firstBytes(dbf, 12);
  if (table.length < 12) return false;
  const count = table.readUInt32LE(4);
  const isWhole = dbf.size >= table.readUInt16LE(8) + count * table.readUInt16LE(10);
  return isWhole && shx.size === HEADER_BYTES + PREFIX_BYTES * count;
}

export const shapefile: Codec = {
  abilities: { ...TABLE_ABILITIES, editedInPlace: true, layerFiles: true, plainRecords: true },
  read: readShapefile,
  write: writeShapefiles,
  project: projectShapefile,
  restore: restoreShapefile,
  reconcile: reconcileShapefile,
  digest: rowDigest,
  isComplete,
};
