import type { Envelope } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import { jsonText, type Members, memberOf, type Node } from '../table/json.js';
import { ANGLE, ID } from '../table/names.js';
import { valueOfNode } from '../table/values.js';
import { ColumnSearch } from './column-search.js';
import { crsOf } from './crs.js';
import { COLLECTION_MEMBERS, HINT } from './members.js';
import type { Records } from './records.js';

/** What must be known before the first feature is handed on, though it may stand last in the file. */
export interface Survey {
  readonly envelope: Envelope;
  /** The features stand one after the other, and not in a collection. */
  readonly isSequence: boolean;
  /** Each feature of the collection has a line to itself. */
  readonly hasLinedItems: boolean;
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

function hintsIn(object: Node | undefined): Pick<Envelope, 'role' | 'transaction'> {
  const hint = memberOf(object, HINT);
  const [role, transaction] = [memberOf(hint, 'role'), memberOf(hint, 'transaction')];
  return {
    role: role === 'writable' || role === 'context' ? role : undefined,
    transaction: typeof transaction === 'string' ? transaction : undefined,
  };
}

/** Cuts the whole file, but parses only its envelope and the few records that tell something new. */
export async function surveyOf(records: Records): Promise<Survey> {
  const { file } = records;
  const search = new ColumnSearch(records);
  let first: { node: Node; line: number } | undefined;
  let collection: typeof first;
  let objects = 0;
  let hasLinedItems = false;
  for await (const batch of records.batches()) {
    const { text, pieces } = batch;
    ({ hasLinedItems } = batch);
    const mayTell = search.mayTell(text);
    for (const piece of pieces) {
      const { line } = piece;
      const isCollection = piece.type === 'object' && piece.hasFeatures;
      if (collection || (objects > 0 && isCollection)) {
        throw refused('not-geojson.shared-file', {}, { file, line });
      }
      if (piece.type === 'object') objects++;
      if (isCollection) collection = { node: records.parse(piece), line };
      else if (mayTell || piece === pieces[0]) {
        first ??= { node: records.outline(piece), line };
        search.take(piece);
      }
    }
  }
  if (objects === 0) throw refused('empty-file.geojson', {}, { file });
  const { kinds, lacking } = search;

  // A sequence has no place for an envelope but its features.
  const holder = collection ?? first;
  const header = [...((collection?.node ?? []) as Members)]
    .filter(([name]) => !COLLECTION_MEMBERS.has(name))
    .map(([name, value]) => [name, jsonText(value)] as const);
  const name = memberOf(collection?.node, 'name');
  const [only = typeof name === 'string' && name.trim() !== '' ? name : USUAL_KIND] = kinds;
  return {
    envelope: { header, crs: crsOf(holder?.node, { file, line: holder?.line }), ...hintsIn(holder?.node) },
    isSequence: !collection,
    hasLinedItems,
    hasIdColumn: !lacking.has(ID) && kinds.size > 0,
    hasAngleColumn: !lacking.has(ANGLE) && kinds.size > 0,
    ours: kinds.size > 0,
    kind: kinds.size > 1 ? undefined : only,
  };
}

/** The first record whose `id` another has had, as in a file that was put together from several layers. */
export async function repeatedId(
  records: Records,
  { hasLinedItems }: Survey,
  scratch: Scratch,
): Promise<{ id: string; line: number } | undefined> {
  const seen = scratch.table();
  for await (const { text, pieces } of records.batches({ hasLinedItems })) {
    for (const piece of text.includes('"id"') ? pieces : pieces.slice(0, 1)) {
      const node = records.outline(piece);
      const id = valueOfNode(memberOf(node, 'id') ?? memberOf(memberOf(node, 'properties'), 'id'));
      if (typeof id === 'string' && id.trim() !== '' && seen.add(id, '') !== undefined) return { id, line: piece.line };
    }
    await scratch.settle();
  }
  return undefined;
}
