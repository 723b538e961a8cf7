import type { Codec } from '../../model/codec.js';
import { projectGml, restoreGml } from '../gml/project.js';
import { completeText } from '../text/complete.js';
import { isSharedItem } from './header.js';
import { OKSTRA } from './profile.js';
import { readOkstra } from './read.js';
import { endsOkstra } from './sniff.js';
import { writeOkstra } from './write.js';

export const okstra: Codec = {
  abilities: {
    marks: false,
    partialRecords: false,
    blankIsAbsent: false,
    oldStates: false,
    references: false,
    plainRecords: true,
    losesIds: true,
    labels: ['Kennung', 'Bezeichnung', 'Name', 'Punktnummer', 'gml:identifier', 'gml:name'],
  },
  read: readOkstra,
  write: writeOkstra,
  project: (feature, lose) => projectGml(feature, lose, OKSTRA.keys),
  restore: (edit, stored) => restoreGml(edit, stored, OKSTRA.keys),
  isShared: isSharedItem,
  isComplete: completeText(endsOkstra),
};
