import type { Codec } from '../../model/codec.js';
import { completeText } from '../text/complete.js';
import { reconcileGpx } from './devices.js';
import { projectGpx, restoreGpx } from './project.js';
import { readGpx } from './read.js';
import { endsGpx } from './sniff.js';
import { writeGpx } from './write.js';
import { elementOf } from './write-feature.js';

export const gpx: Codec = {
  abilities: {
    marks: false,
    partialRecords: false,
    blankIsAbsent: false,
    oldStates: false,
    references: false,
    losesIds: true,
    // A track may fill the file, and would be in memory twice.
    parsesInPlace: true,
    labels: ['name'],
    crs: { usual: 'EPSG:4326', only: true },
  },
  read: readGpx,
  write: writeGpx,
  project: projectGpx,
  restore: restoreGpx,
  reconcile: reconcileGpx,
  bareKind: elementOf,
  // The header is one file's metadata: its author, its device and its bounds.
  isShared: () => false,
  isComplete: completeText(endsGpx),
};
