import { extentOf } from '../../model/extent.js';
import { keyOf, type Ref } from '../../model/feature.js';
import { error, type Problem, type Report } from '../../model/problem.js';
import { isCellOf } from './cells.js';
import { checksumOf } from './checksum.js';
import type { Kind, Kinds } from './kinds.js';
import { ID, indexed, VERSION, type VersionRow, versionOf } from './rows.js';
import type { Session } from './session.js';

type Newest = [...VersionRow, kind: number, id: string, checksum: number, cell: number | null, links: Buffer[]];
type Older = [...VersionRow, kind: number, id: string, checksum: number];

function isAltered([, , , , body, packed, shape, , , checksum]: Newest | Older): boolean {
  return checksumOf(packed, body, shape && Buffer.from(shape, 'hex')) !== checksum;
}

const hexOf = (keys: readonly Buffer[]): string => `${[...new Set(keys.map((key) => key.toString('hex')))].sort()}`;

function faultOf(ref: Ref, kind: Kind, row: Newest): Problem | undefined {
  if (isAltered(row)) return error('store-damaged.newest-altered', {}, ref);
  const [cell, links] = [row[10], row[11]];
  const { feature, uses = [] } = versionOf(ref, kind, row);
  const extent = feature && extentOf(feature);
  if (extent ? cell === null || !isCellOf(cell, extent) : cell !== null)
    return error('store-damaged.spatial-entry', {}, ref);
  if (hexOf(links) !== hexOf(uses.map((target) => Buffer.from(indexed(keyOf(target))))))
    return error('store-damaged.link-entries', {}, ref);
  return undefined;
}

/** Checks every version against its checksum, and the cells, links and count against the versions. */
export async function audit(session: Session, kinds: Kinds, size: number, report: Report): Promise<void> {
  let found = 0;
  const newest = `SELECT ${VERSION}, kind, ${ID}, checksum, cell::float8,
    ARRAY(SELECT target FROM links WHERE fid = f.fid) FROM features f ORDER BY fid`;
  for await (const rows of session.scan<Newest>(newest, [])) {
    for (const row of rows) {
      const ref = { kind: kinds.nameOf(row[7]), id: row[8] };
      const fault = faultOf(ref, kinds.numbered(row[7]), row);
      if (fault) report(fault);
      if (row[4] !== null) found++;
    }
  }
  if (found !== size) report(error('store-damaged.count', { part: 'features', found, expected: size }));

  const older = `SELECT ${VERSION}, kind, id, checksum FROM history h,
    LATERAL (SELECT kind, ${ID} AS id FROM features f WHERE fid = h.fid LIMIT 1) named ORDER BY fid, revision`;
  for await (const rows of session.scan<Older>(older, [])) {
    for (const row of rows.filter(isAltered))
      report(error('store-damaged.version-altered', { revision: row[0] }, { kind: kinds.nameOf(row[7]), id: row[8] }));
  }
}
