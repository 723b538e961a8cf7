import { occurrenceOf } from '../../model/digest.js';
import { type Feature, type Link, type Ref, valuesOf } from '../../model/feature.js';
import type { Geometry, Vertex } from '../../model/geometry.js';
import { lookup } from '../../model/json.js';
import { error, warning } from '../../model/problem.js';
import { type Comment, occurrenceLine, type RecordText, withComments } from './comments.js';
import { RASTER_PARTS } from './layouts.js';
import type { Speller } from './speller.js';
import * as words from './vocabulary.js';
import { type Pen, writeCurve, writeLabels, writeLayout, writeMesh, writeSymbols } from './write-shapes.js';

/** One state of a feature, with its place in the file. */
export interface Planned {
  readonly feature: Feature;
  readonly idr: number;
  readonly old: boolean;
  readonly auxiliary: boolean;
}

/**
 * The IDR to write for a target, or undefined to write its ID.
 * @param anyVersion An old state of the target may serve.
 */
export type FindIdr = (target: Ref, note: Link['note'], anyVersion: boolean) => string | undefined;

function statusOf({ feature, old, auxiliary }: Planned): string {
  const noted = String(lookup(feature.notes, words.STATUS) ?? '11');
  const aid = auxiliary || lookup(feature.details, words.AUXILIARY) !== undefined;
  if (noted.length < 2 && !old && !aid) return noted;
  return `${aid ? 2 : noted[0] === '0' ? 0 : 1}${old ? 2 : noted[1] === '0' ? 0 : 1}`;
}

function spotOf(vertex: Vertex, old: boolean, findIdr: FindIdr, spell: Speller): string {
  const { ref, x, y, z } = vertex;
  if (ref) {
    const idr = findIdr(ref, vertex.note, old);
    if (idr !== undefined) return `K,${idr}`;
    if (occurrenceOf(ref) === undefined) return `P,${spell.name(ref.kind)},${spell.name(ref.id)}`;
    if (vertex.unplaced) spell.report(error('unwritable-key.swing-point', { kind: ref.kind }));
    else spell.report(warning('reference-not-written.vertex', { kind: ref.kind }));
  }
  return `G,${spell.number(y)},${spell.number(x)},${z === undefined ? '' : spell.number(z)}`;
}

function writeShapes(shapes: Geometry, pen: Pen): void {
  for (const shape of shapes) {
    if (shape.type === 'point') pen.lines.push(`P,${pen.spot(shape.at)};`);
    else if (shape.type === 'line') writeCurve(shape, false, pen);
    else if (shape.type === 'mesh') writeMesh(shape, pen);
    else if (shape.type === 'area')
      for (const ring of shape.rings) if (ring.type === 'line') writeCurve(ring, true, pen);
  }
}

function writeSpatial({ geometries, details }: Feature, pen: Pen): void {
  const raster = words.membersOf(lookup(details, words.RASTER));
  for (const tag of ['RKM', 'RKC'] as const) writeLayout(tag, raster[RASTER_PARTS[tag]], pen);
  writeLayout('JK', lookup(details, words.FILL), pen);
  writeShapes(lookup(geometries, words.GEOMETRY) ?? [], pen);
  for (const tag of ['OO', 'RF'] as const) writeLayout(tag, raster[RASTER_PARTS[tag]], pen);
  const anchor = lookup(geometries, words.ANCHOR)?.[0];
  if (anchor?.type === 'point') pen.lines.push(`PR,${pen.spot(anchor.at)};`);
  writeLabels(lookup(details, words.LABELS), pen);
  writeSymbols(lookup(details, words.SYMBOLS), pen);
}

function writeLink(name: string, link: Link, findIdr: FindIdr, { lines, spell }: Pen): void {
  const idr = findIdr(link, link.note, true);
  if (idr !== undefined) lines.push(`WL,${spell.name(name)},${idr};`);
  else if (occurrenceOf(link) === undefined) {
    lines.push(`WG,${spell.name(name)},${spell.name(link.kind)},${spell.name(link.id)};`);
  } else {
    spell.report(warning('reference-not-written.link', { name, kind: link.kind }));
  }
}

export function recordText(planned: Planned, findIdr: FindIdr, spell: Speller): RecordText {
  const { feature, idr, old } = planned;
  const { kind, details, notes } = feature;
  spell.subject = feature;
  spell.spaces = lookup(notes, words.SPACES) === true;
  const type = String(lookup(details, words.RECORD) ?? words.impliedType(lookup(feature.geometries, words.GEOMETRY)));
  const code = lookup(details, words.CODE);
  const occurrence = occurrenceOf(feature);
  const id = occurrence === undefined ? spell.name(feature.id) : '';
  const names = `${code ? spell.name(String(code)) : ''},${kind === type ? '' : spell.name(kind)},${id}`;
  const lines = [`${type},${names},${idr},${statusOf(planned)};`];
  if (occurrence !== undefined && occurrence > 1) lines.push(occurrenceLine(occurrence));

  const pen: Pen = { lines, spell, spot: (vertex) => spotOf(vertex, old, findIdr, spell) };
  writeSpatial(feature, pen);
  for (const [name, value] of feature.properties) {
    for (const text of valuesOf(value)) lines.push(`D,${spell.name(name)},D,${spell.text(text, { property: name })}`);
  }
  for (const [name, links] of feature.links ?? []) for (const link of links) writeLink(name, link, findIdr, pen);

  const comments = lookup(notes, words.COMMENTS) as readonly Comment[] | undefined;
  if (!comments) return { before: [], lines };
  return withComments(
    lines,
    comments.map((comment) => ({ ...comment, text: spell.lenient(comment.text) })),
  );
}
