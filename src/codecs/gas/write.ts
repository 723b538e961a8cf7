import type { Entry, WriteOptions } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import { lookup } from '../../model/json.js';
import { error, warning } from '../../model/problem.js';
import { type Token, token } from '../text/byte-writer.js';
import { WINDOWS_1250 } from '../text/charset.js';
import { rootFor, transactionComment } from './envelope.js';
import { keysOf } from './keys.js';
import { CHUNK_BYTES, Pen } from './pen.js';
import { hasSeveralArcs, writeShape } from './write-shapes.js';

const [RECORD, RECORD_END] = [token('<f>'), token('</f>\n')];
const [KEY, PROPERTY, VALUE, EMPTY_END] = [token('<k n="'), token('<p n="'), token('" v="'), token('"/>')];
const [GEOMETRY, TAG_END, GEOMETRY_END] = [token('<g n="'), token('">'), token('</g>')];
const MARKED = { insert: '<f c="i">', update: '<f c="u">', delete: '<f c="d">' };

function writePair(start: Token, name: string, value: string, pen: Pen): void {
  pen.put(start).text(name).put(VALUE).text(value).put(EMPTY_END);
}

function writeFields({ properties, geometries }: Feature, old: Feature | undefined, pen: Pen): void {
  for (const pair of properties) {
    const value = pair[1];
    if (typeof value === 'string') writePair(PROPERTY, pair[0], value, pen);
    else for (const item of value) writePair(PROPERTY, pair[0], item, pen);
  }
  // A record leaves alone what it does not mention, so a removal has to be spelled out.
  if (old)
    for (const [name] of old.properties) if (lookup(properties, name) === undefined) writePair(PROPERTY, name, '', pen);
  for (const pair of geometries) {
    const shapes = pair[1];
    pen.put(GEOMETRY).text(pair[0]);
    pen.put(shapes.length > 0 ? TAG_END : EMPTY_END);
    for (const shape of shapes) writeShape(shape, pen);
    if (shapes.length > 0) pen.put(GEOMETRY_END);
  }
  if (old)
    for (const [name] of old.geometries)
      if (lookup(geometries, name) === undefined) pen.put(GEOMETRY).text(name).put(EMPTY_END);
}

function writeRecord({ feature, mark, earlier }: Entry, pen: Pen): void {
  if (mark) pen.markup(MARKED[mark]);
  else pen.put(RECORD);
  for (const key of keysOf(feature)) writePair(KEY, key[0], key[1], pen);
  if (mark !== 'delete') writeFields(feature, mark === 'update' ? earlier?.at(-1) : undefined, pen);
  pen.put(RECORD_END);
}

const anyHasSeveralArcs = (pair: readonly [string, Geometry]): boolean => pair[1].some(hasSeveralArcs);

export async function* writeGas(
  entries: AsyncIterable<readonly Entry[]>,
  { role, transaction, report }: WriteOptions,
): AsyncIterable<Buffer> {
  let kind: string | undefined;
  let id: string | undefined;
  let warned = false;
  const pen = new Pen(report, () => ({ kind, id }));

  function writeBatch(batch: readonly Entry[]): void {
    for (const entry of batch) {
      id = entry.feature.id;
      if (entry.feature.kind !== kind) {
        if (kind !== undefined) pen.markup('</fc>\n');
        kind = entry.feature.kind;
        pen.markup('<fc k="').text(kind).markup('">\n');
      }
      if (kind.trim() === '' || id.trim() === '') {
        report(error('unwritable-key.gas', {}, { kind, id }));
      }
      if (!warned && entry.mark !== 'delete' && entry.feature.geometries.some(anyHasSeveralArcs)) {
        report(warning('beyond-specification.gas-arcs', {}, { kind, id }));
        warned = true;
      }
      writeRecord(entry, pen);
    }
  }

  const root = rootFor(role);
  pen.markup(`<?xml version="1.0" encoding="${WINDOWS_1250}"?>\n`);
  if (transaction) pen.markup(`${transactionComment(transaction)}\n`);
  pen.markup(`<${root}>\n`);
  for await (const batch of entries) {
    writeBatch(batch);
    if (pen.length >= CHUNK_BYTES / 2) yield pen.take();
  }
  yield pen.markup(`${kind === undefined ? '' : '</fc>\n'}</${root}>\n`).take();
}
