import type { Codec } from '../../model/codec.js';
import { completeText } from '../text/complete.js';
import { projectSost, restoreSost } from './project.js';
import { readSost } from './read.js';
import { endsSost } from './sniff.js';
import { writeSost } from './write.js';

export const sost: Codec = {
  abilities: {
    marks: false,
    partialRecords: false,
    blankIsAbsent: false,
    oldStates: false,
    references: false,
    plainRecords: true,
    // Its features are so wide that the store's own threads keep the second core busy.
    parsesInPlace: true,
    crs: { usual: 'EPSG:4326', only: true },
  },
  read: readSost,
  write: writeSost,
  project: projectSost,
  restore: restoreSost,
  isComplete: completeText(endsSost),
};
