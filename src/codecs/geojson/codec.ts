import type { Codec } from '../../model/codec.js';
import { shapesOf } from '../../model/extent.js';
import { firstBytes } from '../text/bytes.js';
import { completeText } from '../text/complete.js';
import { headText } from '../text/head.js';
import { WGS_84 } from './crs.js';
import { projectGeoJson, reconcileGeoJson, restoreGeoJson } from './project.js';
import { readGeoJson } from './read.js';
import { contentDigest } from './read-record.js';
import { endsGeoJson, startsLoneGeometry } from './sniff.js';
import { writeGeoJson } from './write.js';

const HEAD_BYTES = 4096;

export const geojson: Codec = {
  abilities: {
    marks: true,
    stickyMarks: true,
    stamps: 'column',
    blankIsAbsent: true,
    partialRecords: false,
    oldStates: false,
    references: false,
    crs: { usual: WGS_84, only: false },
  },
  read: readGeoJson,
  write: writeGeoJson,
  project: projectGeoJson,
  restore: restoreGeoJson,
  reconcile: reconcileGeoJson,
  isShared: () => false,
  digest: (feature) => contentDigest(feature.properties, shapesOf(feature)),
  async isComplete(file, companions) {
    const isLone = startsLoneGeometry(headText(await firstBytes(file, HEAD_BYTES)));
    return completeText((tail) => endsGeoJson(tail, isLone))(file, companions);
  },
};
