import type { Codec } from '../../model/codec.js';
import { completeText } from '../text/complete.js';
import { transliterate } from './alphabet.js';
import { authorise } from './authorisation.js';
import { isSharedItem } from './header.js';
import { projectSwing, restoreSwing } from './project.js';
import { readSwing } from './read.js';
import type { SwingSettings } from './settings.js';
import { endsSwing } from './sniff.js';
import { writeSwing } from './write.js';

export const swing: Codec = {
  abilities: {
    marks: true,
    partialRecords: false,
    blankIsAbsent: false,
    oldStates: true,
    references: true,
    plainRecords: true,
    contentIsIdentity: true,
    metresOnly: true,
  },
  configure: (settings) =>
    (settings as SwingSettings).variant === 'swde'
      ? {
          ...swing,
          extension: '.swd',
          write: (entries, options) => writeSwing(entries, { ...options, extension: '.swd' }),
        }
      : swing,
  read: readSwing,
  write: writeSwing,
  project: projectSwing,
  restore: restoreSwing,
  isShared: isSharedItem,
  isComplete: completeText(endsSwing),
  transliterate,
  authorisation: authorise,
};
