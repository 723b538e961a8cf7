import { extentOf } from '../../model/extent.js';
import { keyOf, type Ref } from '../../model/feature.js';
import type { Kinds } from './kinds.js';
import { checksumOf, ID, indexed, VERSION, type VersionRow, versionOf } from './rows.js';
import type { Session } from './session.js';

type Newest = [...VersionRow, kind: number, id: string, checksum: number, extent: string | null, links: Buffer[]];
type Older = [kind: number, id: string, revision: number, checksum: number, body: string | null];

const hexOf = (keys: readonly Buffer[]): string => `${[...new Set(keys.map((key) => key.toString('hex')))].sort()}`;

function faultOf(ref: Ref, row: Newest): string | undefined {
  const [, , , , body, , , checksum, extent, links] = row;
  if (checksumOf(body) !== checksum) return 'its newest version has been altered';
  const { feature, uses = [] } = versionOf(ref, row);
  // PostgreSQL prints a box from its north-east corner.
  const [east, north, west, south] = extent?.match(/[^(),]+/g)?.map(Number) ?? [];
  if (`${extent && [west, south, east, north]}` !== `${(feature && extentOf(feature)) ?? null}`)
    return 'its entry in the spatial index does not agree with it';
  if (hexOf(links) !== hexOf(uses.map((target) => Buffer.from(indexed(keyOf(target))))))
    return 'its entries in the link index do not agree with it';
  return undefined;
}

/** Holds every version against its checksum, and the extents, links and count against the versions. */
export async function audit(
  session: Session,
  kinds: Kinds,
  size: number,
  damage: (message: string, ref?: Ref) => void,
): Promise<void> {
  let found = 0;
  const newest = `SELECT ${VERSION}, kind, ${ID}, checksum, extent::text,
    ARRAY(SELECT target FROM links WHERE fid = f.fid) FROM features f ORDER BY fid`;
  for await (const rows of session.scan<Newest>(newest, [])) {
    for (const row of rows) {
      const ref = { kind: kinds.nameOf(row[5]), id: row[6] };
      const fault = faultOf(ref, row);
      if (fault) damage(fault, ref);
      if (row[4] !== null) found++;
    }
  }
  if (found !== size) damage(`there are ${found} features, but there should be ${size}`);

  const older = `SELECT kind, ${ID}, h.revision, h.checksum, h.body
    FROM history h, LATERAL (SELECT * FROM features WHERE fid = h.fid LIMIT 1) f ORDER BY h.fid, h.revision`;
  for await (const rows of session.scan<Older>(older, [])) {
    for (const [kind, id, revision, checksum, body] of rows) {
      if (checksumOf(body) !== checksum)
        damage(`its version of revision ${revision} has been altered`, { kind: kinds.nameOf(kind), id });
    }
  }
}
