import type { Entry, WriteOptions } from '../../model/codec.js';
import { type Feature, type Value, valueFrom } from '../../model/feature.js';
import { lookup, type Named } from '../../model/json.js';
import { wordingOf } from '../../model/lettering.js';
import { formatDecimal } from '../../model/number.js';
import { error, type Report } from '../../model/problem.js';
import { crsJson } from './crs.js';
import { jsonText, memberText, type Node, tryJson } from './json.js';
import { CHANGE, COLLECTION_MEMBERS, Columns, HINT, ID, KIND, NOTES, SPELLING, STAMP, TEXT } from './names.js';
import { RECORD_SEPARATOR } from './sniff.js';
import { spellingOf } from './spelling.js';
import { valueOfNode } from './values.js';
import { geometryJson } from './write-shapes.js';

const CHUNK_LENGTH = 64 * 1024;

/** What stands before each feature, by the extensions of sequences. */
const SEQUENCES = new Map([
  ['.geojsonl', ''],
  ['.ndjson', ''],
  ['.geojsons', RECORD_SEPARATOR],
  ['.geojsonseq', RECORD_SEPARATOR],
]);

const membersText = (members: Named<string>): string => members.map((pair) => `,${memberText(...pair)}`).join('');

function noted<T>({ notes }: Feature, name: string): readonly T[] {
  const note = lookup(notes, name);
  return Array.isArray(note) ? note : [];
}

/** A value takes the type that it came in, unless an edit has made that impossible. */
function nodeOf(value: Value, typed: boolean, listed: boolean): Node {
  if (typeof value !== 'string') return [...value];
  const node = typed ? tryJson(value) : undefined;
  if (node !== undefined && valueOfNode(node) === value) return node;
  return listed ? [value] : value;
}

function propertiesJson({ feature, mark, stamp }: Entry, columns: Columns): string {
  const [typed, listed] = [new Set(noted(feature, NOTES.typed)), new Set(noted(feature, NOTES.listed))];
  const nodes: [string, Node][] = [
    [KIND, feature.kind],
    [ID, feature.id],
  ];
  if (mark) nodes.push([CHANGE, mark]);
  if (stamp) nodes.push([STAMP, stamp]);
  const wordings = feature.geometries[0]?.[1].map(wordingOf) ?? [];
  if (wordings.some(Boolean)) nodes.push([TEXT, nodeOf(valueFrom(wordings), false, false)]);
  for (const [name, value] of feature.properties) {
    // GDAL takes numbers in a column `id` for its row numbers, and then drops the column or fails on a repeated one.
    const keepsType = name !== 'id' && typed.has(name);
    nodes.push([columns.of(name), nodeOf(value, keepsType, listed.has(name))]);
  }
  const spelling = spellingOf(nodes);
  if (spelling) nodes.push([SPELLING, spelling]);
  return jsonText(new Map(nodes));
}

function featureJson(entry: Entry, envelope: string, columns: Columns, report: Report): string {
  const { feature } = entry;
  const { kind, id } = feature;
  if (kind.trim() === '' || id.trim() === '') {
    report(error('unwritable-key.geojson', {}, { kind, id }));
  }
  const spell = (value: number): string => {
    if (Number.isFinite(value)) return formatDecimal(value);
    report(error('unwritable-number.not-finite', { value: String(value) }, { kind, id }));
    return 'null';
  };
  const geometry = geometryJson(feature.geometries[0]?.[1] ?? [], lookup(feature.notes, NOTES.multi) === true, spell);
  const foreign = membersText(noted(feature, NOTES.members));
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
