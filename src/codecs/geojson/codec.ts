import type { Codec } from '../../model/codec.js';
import { shapesOf } from '../../model/extent.js';
import { completeText } from '../text/complete.js';
import { WGS_84 } from './crs.js';
import { projectGeoJson, restoreGeoJson } from './project.js';
import { readGeoJson } from './read.js';
import { contentDigest } from './read-record.js';
import { endsGeoJson } from './sniff.js';
import { writeGeoJson } from './write.js';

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
  digest: (feature) => contentDigest(feature.properties, shapesOf(feature)),
  isComplete: completeText(endsGeoJson),
};
