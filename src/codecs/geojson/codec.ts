import type { Codec } from '../../model/codec.js';
import { projectRow, restoreRow, TABLE_ABILITIES } from '../table/project.js';
import { rowDigest } from '../table/read-row.js';
import { firstBytes } from '../text/bytes.js';
import { completeText } from '../text/complete.js';
import { headText } from '../text/head.js';
import { WGS_84 } from './crs.js';
import { readGeoJson } from './read.js';
import { reconcileGeoJson } from './reconcile.js';
import { endsGeoJson, startsLoneGeometry } from './sniff.js';
import { writeGeoJson } from './write.js';

const HEAD_BYTES = 4096;

const usual: Codec = {
  abilities: { ...TABLE_ABILITIES, plainRecords: true, crs: { usual: WGS_84, only: false } },
  read: (file, options) => readGeoJson(file, options, withAngles),
  write: writeGeoJson,
  project: (feature, lose) => projectRow(feature, lose),
  restore: restoreRow,
  reconcile: reconcileGeoJson,
  isShared: () => false,
  digest: rowDigest,
  async isComplete(file, companions) {
    const isLone = startsLoneGeometry(headText(await firstBytes(file, HEAD_BYTES)));
    return completeText((tail) => endsGeoJson(tail, isLone))(file, companions);
  },
};

const withAngles: Codec = {
  ...usual,
  variant: 'angles',
  project: (feature, lose) => projectRow(feature, lose, { angles: true }),
};

export const geojson: Codec = { ...usual, variants: [withAngles] };
