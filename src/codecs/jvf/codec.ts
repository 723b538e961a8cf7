import type { Codec, IdAssignment, SizedSource } from '../../model/codec.js';
import { lookup } from '../../model/json.js';
import { completeText } from '../text/complete.js';
import { headText } from '../text/head.js';
import { typeOf } from './model.js';
import { CRS, EXTERNAL_ID, NOTES } from './profile.js';
import { projectJvf, reconcileJvf, restoreJvf } from './project.js';
import { readJvf } from './read.js';
import { hasUsualForm } from './read-record.js';
import type { Settings } from './settings.js';
import { endsJvf } from './sniff.js';
import { writeJvf } from './write.js';

/** The map gives the IDs. Only networks and roads have a place for ours, and so only those get an answer. */
const BY_THE_MAP: IdAssignment = {
  property: EXTERNAL_ID,
  needsId(view) {
    const isOfMap = hasUsualForm(view.id) || lookup(view.notes, NOTES.id) === view.id;
    return !isOfMap && (typeOf(view)?.attributes.has(EXTERNAL_ID) ?? false);
  },
};

async function headOf(file: SizedSource): Promise<string> {
  for await (const chunk of file.chunks()) return headText(chunk);
  return '';
}

function codecFor(settings: Settings): Codec {
  return {
    abilities: {
      marks: true,
      partialRecords: false,
      blankIsAbsent: true,
      oldStates: false,
      references: false,
      plainRecords: true,
      // The accompanying information names people and lists features, so it is not for a partner that sees only a part.
      headerIsSchema: true,
      metresOnly: true,
      labels: [EXTERNAL_ID, 'CisloBodu', 'EvidencniCisloObjektu'],
      crs: { usual: CRS, only: true },
    },
    idAssignment: settings.ids === 'hub' ? undefined : BY_THE_MAP,
    configure: (section) => codecFor(section as Settings),
    read: readJvf,
    write: (entries, options) => writeJvf(entries, options, settings),
    project: projectJvf,
    restore: restoreJvf,
    reconcile: reconcileJvf,
    isShared: () => false,
    async isComplete(file, companions) {
      const head = await headOf(file);
      return completeText((tail) => endsJvf(head, tail))(file, companions);
    },
  };
}

export const jvf: Codec = codecFor({});
