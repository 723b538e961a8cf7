import type { Entry, WriteOptions } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { error, warning } from '../../model/problem.js';
import { WINDOWS_1250 } from '../text/charset.js';
import { rootFor, transactionComment } from './envelope.js';
import { keysOf } from './keys.js';
import { CHUNK_BYTES, Pen } from './pen.js';
import { hasSeveralArcs, writeShape } from './write-shapes.js';

function writePair(start: string, name: string, value: string, pen: Pen): void {
  pen.markup(start).text(name).markup('" v="').text(value).markup('"/>');
}

function writeFields({ properties, geometries }: Feature, old: Feature | undefined, pen: Pen): void {
  for (const pair of properties) {
    const value = pair[1];
    if (typeof value === 'string') writePair('<p n="', pair[0], value, pen);
    else for (const item of value) writePair('<p n="', pair[0], item, pen);
  }
  // A record leaves alone what it does not mention, so a removal has to be spelled out.
  if (old)
    for (const [name] of old.properties) if (lookup(properties, name) === undefined) writePair('<p n="', name, '', pen);
  for (const pair of geometries) {
    const shapes = pair[1];
    pen.markup('<g n="').text(pair[0]);
    pen.markup(shapes.length > 0 ? '">' : '"/>');
    for (const shape of shapes) writeShape(shape, pen);
    if (shapes.length > 0) pen.markup('</g>');
  }
  if (old)
    for (const [name] of old.geometries)
      if (lookup(geometries, name) === undefined) pen.markup('<g n="').text(name).markup('"/>');
}

function writeRecord({ feature, mark, earlier }: Entry, pen: Pen): void {
  pen.markup(mark ? `<f c="${mark.charAt(0)}">` : '<f>');
  for (const key of keysOf(feature)) writePair('<k n="', key[0], key[1], pen);
  if (mark !== 'delete') writeFields(feature, mark === 'update' ? earlier?.at(-1) : undefined, pen);
  pen.markup('</f>\n');
}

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
      if (
        !warned &&
        entry.mark !== 'delete' &&
        entry.feature.geometries.some(([, shapes]) => shapes.some(hasSeveralArcs))
      ) {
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
