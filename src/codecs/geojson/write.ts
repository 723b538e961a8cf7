import type { Entry, WriteOptions } from '../../model/codec.js';
import { type Feature, refOf, type Value } from '../../model/feature.js';
import type { Named } from '../../model/json.js';
import { error, type Report } from '../../model/problem.js';
import { figureOf } from '../table/figure.js';
import { memberText, type Node, tryJson } from '../table/json.js';
import { Columns, NOTES, SPELLING } from '../table/names.js';
import { spellingOf } from '../table/spelling.js';
import { valueOfNode } from '../table/values.js';
import { checkKey, noted, ownCells, plainNode } from '../table/write-row.js';
import { crsJson } from './crs.js';
import { JsonWriter } from './json-writer.js';
import { COLLECTION_MEMBERS, HINT, MEMBERS_NOTE } from './members.js';
import { RECORD_SEPARATOR } from './sniff.js';
import { GeometryWriter } from './write-shapes.js';

const CHUNK_BYTES = 256 * 1024;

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

function cellsOf(entry: Entry, columns: Columns): Named<Node> {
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
  return nodes;
}

class FeatureWriter {
  private readonly columns = new Columns();
  private readonly geometries: GeometryWriter;
  private feature: Feature | undefined;

  /** @param envelope The members that every feature of a sequence has. */
  constructor(
    private readonly out: JsonWriter,
    private readonly envelope: string,
    private readonly report: Report,
  ) {
    this.geometries = new GeometryWriter(out, (value) =>
      report(error('unwritable-number.not-finite', { value: String(value) }, this.feature && refOf(this.feature))),
    );
  }

  /** No top-level `id` is written. GDAL makes a column of it, which comes back as a property or displaces one named ID. */
  write(entry: Entry): void {
    const { out, envelope } = this;
    const { feature } = entry;
    this.feature = feature;
    checkKey(feature, 'unwritable-key.geojson', this.report);
    out.markup('{"type":"Feature"');
    if (envelope) out.utf8(envelope);
    let lead = ',"properties":{';
    for (const [column, node] of cellsOf(entry, this.columns)) {
      out.markup(lead).string(column).markup(':').node(node);
      lead = ',';
    }
    out.markup('},"geometry":');
    this.geometries.write(figureOf(feature));
    const foreign = membersText(noted(feature, MEMBERS_NOTE));
    if (foreign) out.utf8(foreign);
    out.markup('}');
  }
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
  const out = new JsonWriter();
  const features = new FeatureWriter(out, lead === undefined ? '' : envelope, options.report);
  if (lead === undefined) out.utf8(opening);
  let empty = true;
  for await (const batch of entries) {
    for (const entry of batch) {
      out.markup(lead ?? (empty ? '\n' : ',\n'));
      features.write(entry);
      if (lead !== undefined) out.markup('\n');
      empty = false;
      if (out.length >= CHUNK_BYTES) yield out.take();
    }
  }
  if (lead === undefined) out.markup('\n]}\n');
  // A sequence of nothing would be an empty file, which cannot be told from a failed copy.
  else if (empty) out.utf8(`${lead}${opening}]}\n`);
  yield out.take();
}
