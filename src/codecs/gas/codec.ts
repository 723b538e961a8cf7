import type { Codec } from '../../model/codec.js';
import { completeText } from '../text/complete.js';
import { restoreLinks } from '../text/link-properties.js';
import { projectGas } from './project.js';
import { readGas } from './read.js';
import { endsGas } from './sniff.js';
import { writeGas } from './write.js';

export const gas: Codec = {
  abilities: {
    marks: true,
    partialRecords: true,
    blankIsAbsent: true,
    oldStates: false,
    references: false,
    plainRecords: true,
    // Its records are parsed nearly as quickly as they would be unpacked.
    parsesInPlace: true,
    stamps: 'property',
  },
  read: readGas,
  write: writeGas,
  project: projectGas,
  restore: restoreLinks,
  isComplete: completeText(endsGas),
};
