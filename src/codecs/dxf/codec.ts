import type { Codec } from '../../model/codec.js';
import { firstBytes } from '../text/bytes.js';
import { completeText } from '../text/complete.js';
import { restoreLinks } from '../text/link-properties.js';
import { symbolName } from './names.js';
import { projectDxf } from './project.js';
import { readDxf } from './read.js';
import { reconcileDxf } from './reconcile.js';
import type { Settings } from './settings.js';
import { endsDxf, otherDrawing } from './sniff.js';
import { writeDxf } from './write.js';

const HEAD_BYTES = 64 * 1024;

function codecWith(settings: Settings): Codec {
  return {
    abilities: {
      marks: false,
      partialRecords: true,
      blankIsAbsent: true,
      oldStates: false,
      references: false,
      losesIds: true,
      stamps: 'column',
      embedsContext: true,
      editedInPlace: true,
      looseShapes: true,
    },
    configure: (section) => codecWith(section as Settings),
    read: (file, options) => readDxf(file, options, settings),
    write: (entries, options) => writeDxf(entries, options, settings),
    project: projectDxf,
    restore: restoreLinks,
    reconcile: reconcileDxf,
    bareKind: ({ kind }) => (settings.conventions?.some((one) => one.kind === kind) ? kind : symbolName(kind)),
    // A drawing in another format is taken at once, so that its sender learns why it is refused.
    isComplete: async (file, companions) =>
      otherDrawing(await firstBytes(file, HEAD_BYTES)) !== undefined || completeText(endsDxf)(file, companions),
  };
}

export const dxf = codecWith({});
