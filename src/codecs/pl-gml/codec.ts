import type { Codec } from '../../model/codec.js';
import { completeText } from '../text/complete.js';
import { projectPlGml, restorePlGml } from './project.js';
import { readPlGml } from './read.js';
import { reconcilePlGml } from './reconcile.js';
import { endsPlGml } from './sniff.js';
import { writePlGml } from './write.js';

export const plGml: Codec = {
  abilities: {
    marks: true,
    partialRecords: false,
    blankIsAbsent: false,
    oldStates: true,
    references: false,
    plainRecords: true,
    metresOnly: true,
  },
  read: readPlGml,
  write: writePlGml,
  project: projectPlGml,
  restore: restorePlGml,
  reconcile: reconcilePlGml,
  isComplete: completeText(endsPlGml),
};
