import type { Codec } from '../../model/codec.js';
import { projectOkstra, restoreOkstra } from './project.js';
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
    losesIds: true,
    labels: ['Kennung', 'Bezeichnung', 'Name', 'Punktnummer', 'gml:identifier', 'gml:name'],
  },
  read: readOkstra,
  write: writeOkstra,
  project: projectOkstra,
  restore: restoreOkstra,
  isComplete: endsOkstra,
};
