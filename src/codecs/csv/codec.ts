import type { Codec } from '../../model/codec.js';
import { asRemoval } from '../table/loose-table.js';
import { projectRow, restoreRow, TABLE_ABILITIES } from '../table/project.js';
import { rowDigest } from '../table/read-row.js';
import { completeText } from '../text/complete.js';
import { headText } from '../text/head.js';
import { readCsv } from './read.js';
import { reconcileCsv } from './reconcile.js';
import type { CsvSettings } from './settings.js';
import { writeCsv } from './write.js';

function codecFor(settings: CsvSettings): Codec {
  return {
    abilities: { ...TABLE_ABILITIES, layerFiles: true, plainRecords: true },
    configure: (agreed) => codecFor(agreed as CsvSettings),
    read: (file, options) => readCsv(file, settings, options),
    write: (entries, options) => writeCsv(entries, settings, options),
    project: (feature, lose) => projectRow(feature, lose, { curves: true, angles: true }),
    restore: (edit, stored) => restoreRow(asRemoval(edit), stored),
    reconcile: reconcileCsv,
    digest: rowDigest,
    // CSV has no ending of its own. All that can be asked is that the last line is whole.
    isComplete: completeText((tail) => /[\r\n]$/.test(headText(tail))),
  };
}

export const csv = codecFor({});
