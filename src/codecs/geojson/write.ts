import type { Entry, WriteOptions } from '../../model/codec.js';
import type { Value } from '../../model/feature.js';
import type { Named } from '../../model/json.js';
import { formatDecimal } from '../../model/number.js';
import { error, type Report } from '../../model/problem.js';
import { figureOf } from '../table/figure.js';
import { jsonText, memberText, type Node, tryJson } from '../table/json.js';
import { Columns, NOTES, SPELLING } from '../table/names.js';
import { spellingOf } from '../table/spelling.js';
import { valueOfNode } from '../table/values.js';
import { checkKey, noted, ownCells, plainNode } from '../table/write-row.js';
import { crsJson } from './crs.js';
import { COLLECTION_MEMBERS, HINT, MEMBERS_NOTE } from './members.js';
import { RECORD_SEPARATOR } from './sniff.js';
import { geometryJson } from './write-shapes.js';

const CHUNK_LENGTH = 64 * 1024;

/** What stands before each feature, by the extensions of sequences. */
const SEQUENCES = new Map([
  ['.geojsonl', ''],
  ['.ndjson', ''],
  ['.geojsons', RECORD_SEPARATOR],
  ['.geojsonseq', RECORD_SEPARATOR],
]);

function membersText(members: Named<string>): string {
  let text = '';
  for (const [name, json] of members) text += `,${memberText(name, json)}`;
  return text;
}

/** A value takes the type that it came in, unless an edit has made that impossible. */
function nodeOf(value: Value, typed: boolean, listed: boolean): Node {
  if (typeof value !== 'string') return [...value];
  const node = typed ? tryJson(value) : undefined;
  if (node !== undefined && valueOfNode(node) === value) return node;
  return listed ? [value] : value;
}

function propertiesJson(entry: Entry, columns: Columns): string {
  const { feature } = entry;
  const typed = noted<string>(feature, NOTES.typed);
  const listed = noted<string>(feature, NOTES.listed);
  const nodes = ownCells(entry).map(([column, value]): [string, Node] => [column, plainNode(value)]);
  for (const [name, value] of feature.properties) {
    // GDAL takes numbers in a column `id` for its row numbers, and then drops the column or fails on a repeated one.
    const keepsType = name !== 'id' && typed.includes(name);
    nodes.push([columns.of(name), nodeOf(value, keepsType, listed.includes(name))]);
  }
  const spelling = spellingOf(nodes);
  if (spelling) nodes.push([SPELLING, spelling]);
  let text = '';
  for (const [column, node] of nodes) text += (text && ',') + memberText(column, jsonText(node));
  return `{${text}}`;
}

function featureJson(entry: Entry, envelope: string, columns: Columns, report: Report): string {
  const { feature } = entry;
  const { kind, id } = feature;
  checkKey(feature, 'unwritable-key.geojson', report);
  const spell = (value: number): string => {
    if (Number.isFinite(value)) return formatDecimal(value);
    report(error('unwritable-number.not-finite', { value: String(value) }, { kind, id }));
    return 'null';
  };
  const geometry = geometryJson(figureOf(feature), spell);
  const foreign = membersText(noted(feature, MEMBERS_NOTE));
  // No top-level id: GDAL makes a column of it, which comes back as a property or displaces one named ID.
  return `{"type":"Feature"${envelope},"properties":${propertiesJson(entry, columns)},"geometry":${geometry}${foreign}}`;
}

function envelopeText({ crs, role, transaction }: WriteOptions): string {
  const members: [string, string][] = [];
  const named = crsJson(crs);
  if (named) members.push(['crs', named]);
  if (role || transaction) members.push([HINT, JSON.stringify({ role, transaction })]);
  return membersText(members);
}

export async function* writeGeoJson(
  entries: AsyncIterable<readonly Entry[]>,
  options: WriteOptions,
): AsyncIterable<Buffer> {
  const lead = SEQUENCES.get(options.extension ?? '');
  const envelope = envelopeText(options);
  const header = options.header.filter(([name, text]) => !COLLECTION_MEMBERS.has(name) && tryJson(text) !== undefined);
  const opening = `{"type":"FeatureCollection"${membersText(header)}${envelope},"features":[`;
  const columns = new Columns();
  let text = lead === undefined ? opening : '';
  let empty = true;
  for await (const batch of entries) {
    for (const entry of batch) {
      const json = featureJson(entry, lead === undefined ? '' : envelope, columns, options.report);
      text += lead === undefined ? `${empty ? '' : ','}\n${json}` : `${lead}${json}\n`;
      empty = false;
      if (text.length < CHUNK_LENGTH) continue;
      yield Buffer.from(text);
      text = '';
    }
  }
  if (lead === undefined) text += '\n]}\n';
  // A sequence of nothing would be an empty file, which cannot be told from a failed copy.
  else if (empty) text = `${lead}${opening}]}\n`;
  yield Buffer.from(text);
}
