import type { Envelope } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import { jsonText, type Members, memberOf, type Node } from '../table/json.js';
import { ANGLE, ID, KIND, SPELLING } from '../table/names.js';
import { respeller } from '../table/spelling.js';
import { valueOfNode } from '../table/values.js';
import { crsOf } from './crs.js';
import type { Piece } from './cutter.js';
import { COLLECTION_MEMBERS, HINT } from './members.js';
import type { Records } from './records.js';

/** What must be known before the first feature is handed on, though it may stand last in the file. */
export interface Survey {
  readonly envelope: Envelope;
  /** The records have `_kind`, so the file follows our conventions for names and spellings. */
  readonly ours: boolean;
  /** It is ours, and some record has `_id`, filled or not. */
  readonly hasIdColumn: boolean;
  /** It is ours, and some record has `_angle`, filled or not. */
  readonly hasAngleColumn: boolean;
  /** Of a record without `_kind`. Undefined where the others have several. */
  readonly kind: string | undefined;
}

const USUAL_KIND = 'feature';

function mentions(piece: Piece, text: string): boolean {
  return piece.type === 'item' ? piece.raw.includes(text) : piece.members.some(([, { raw }]) => raw.includes(text));
}

function kindIn(record: Node): string | undefined {
  const properties = memberOf(record, 'properties');
  const kind = valueOfNode(respeller(memberOf(properties, SPELLING))(KIND, memberOf(properties, KIND) ?? null));
  return typeof kind === 'string' && kind.trim() !== '' ? kind : undefined;
}

function hintsIn(object: Node | undefined): Pick<Envelope, 'role' | 'transaction'> {
  const hint = memberOf(object, HINT);
  const [role, transaction] = [memberOf(hint, 'role'), memberOf(hint, 'transaction')];
  return {
    role: role === 'writable' || role === 'context' ? role : undefined,
    transaction: typeof transaction === 'string' ? transaction : undefined,
  };
}

export async function surveyOf(records: Records): Promise<Survey> {
  const { file } = records;
  const kinds = new Set<string>();
  let first: { node: Node; line: number } | undefined;
  let collection: typeof first;
  let objects = 0;
  const lacking = new Set([ID, ANGLE]);
  /** Parsing is the cost of this pass. A record that spells `_kind` as the last one did has nothing new. */
  let known: string | undefined;
  for await (const pieces of records.pieces()) {
    for (const piece of pieces) {
      const { line } = piece;
      const isCollection = piece.type === 'object' && piece.hasFeatures;
      if (collection || (objects > 0 && isCollection)) {
        throw refused('not-geojson.shared-file', {}, { file, line });
      }
      if (piece.type === 'object') objects++;
      for (const column of isCollection ? [] : lacking) {
        if (!mentions(piece, `"${column}"`)) continue;
        if (memberOf(memberOf(records.outline(piece), 'properties'), column) !== undefined) lacking.delete(column);
      }
      if (isCollection) collection = { node: records.parse(piece), line };
      else if (!first || (kinds.size < 2 && mentions(piece, `"${KIND}"`) && !(known && mentions(piece, known)))) {
        const node = records.outline(piece);
        first ??= { node, line };
        const kind = kindIn(node);
        if (kind === undefined) continue;
        kinds.add(kind);
        known = `"${KIND}":${mentions(piece, `"${KIND}": `) ? ' ' : ''}${JSON.stringify(kind)}`;
      }
    }
  }
  if (objects === 0) throw refused('empty-file.geojson', {}, { file });

  // A sequence has no place for an envelope but its features.
  const holder = collection ?? first;
  const header = [...((collection?.node ?? []) as Members)]
    .filter(([name]) => !COLLECTION_MEMBERS.has(name))
    .map(([name, value]) => [name, jsonText(value)] as const);
  const name = memberOf(collection?.node, 'name');
  const [only = typeof name === 'string' && name.trim() !== '' ? name : USUAL_KIND] = kinds;
  return {
    envelope: { header, crs: crsOf(holder?.node, { file, line: holder?.line }), ...hintsIn(holder?.node) },
    hasIdColumn: !lacking.has(ID) && kinds.size > 0,
    hasAngleColumn: !lacking.has(ANGLE) && kinds.size > 0,
    ours: kinds.size > 0,
    kind: kinds.size > 1 ? undefined : only,
  };
}

/** The first record whose `id` another has had, as in a file that was put together from several layers. */
export async function repeatedId(
  records: Records,
  scratch: Scratch,
): Promise<{ id: string; line: number } | undefined> {
  const seen = scratch.table();
  for await (const pieces of records.pieces()) {
    for (const piece of pieces.filter((one) => mentions(one, '"id"'))) {
      const node = records.outline(piece);
      const id = valueOfNode(memberOf(node, 'id') ?? memberOf(memberOf(node, 'properties'), 'id'));
      if (typeof id === 'string' && id.trim() !== '' && seen.add(id, '') !== undefined) return { id, line: piece.line };
    }
    await scratch.settle();
  }
  return undefined;
}
