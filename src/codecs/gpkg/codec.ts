import type { Codec } from '../../model/codec.js';
import { shapesOf } from '../../model/extent.js';
import { projectRow, restoreRow, TABLE_ABILITIES } from '../table/project.js';
import { rowDigest } from '../table/read-row.js';
import { reconcileRow } from '../table/reconcile.js';
import { fileHeaderOf, gapIn, hasUnwrittenPages } from './completeness.js';
import { restoreLink, splitLinks, withLinksAsSent } from './links.js';
import { withWindingOf } from './winding.js';

const EXTRAS = { curves: true, angles: true, measures: true };

export const gpkg: Codec = {
  abilities: { ...TABLE_ABILITIES, embedsContext: true, editedInPlace: true, headerIsSchema: true, plainRecords: true },
  // Loaded on demand, so that SQLite is not needed just to compare features in a partner's view.
  read: async (file, options) => (await import('./read.js')).readGeoPackage(file, options),
  async *write(entries, options) {
    yield* (await import('./write.js')).writeGeoPackage(entries, options);
  },
  project(feature, lose) {
    const [links, rest] = splitLinks(feature, lose);
    const row = withWindingOf(projectRow(rest, lose, EXTRAS), shapesOf(feature));
    return links.length > 0 ? { ...row, links } : row;
  },
  restore: (edit, stored) => (edit.part === 'links' ? restoreLink(edit, stored) : restoreRow(edit, stored)),
  reconcile: (record, sent) => (sent ? reconcileRow(withLinksAsSent(record, sent), sent) : record),
  isShared: () => false,
  digest: rowDigest,
  async isComplete(file, companions) {
    const header = await fileHeaderOf(file);
    return (
      header !== undefined && !(await gapIn(header, file.size, companions)) && !(await hasUnwrittenPages(file, header))
    );
  },
};
