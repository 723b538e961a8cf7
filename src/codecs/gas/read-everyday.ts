import type { Op } from '../../model/change.js';
import type { Feature } from '../../model/feature.js';
import { type Shape, samePlace, type Vertex } from '../../model/geometry.js';
import { EMPTY_END, literal, type Scanner, TAG_END, tags } from '../xml/scanner.js';
import { keyNotes, USUAL_KEY } from './keys.js';
import { mayRepeat } from './read-record.js';

/*
 * The tuned path: a record with one key, properties, and plain points, lines and rings, spelled in the usual way.
 * Each function gives undefined for anything else, which leaves the whole record to `readRecord`.
 */

const [F, G, SEC, SE, C, REG, LR] = [tags('f'), tags('g'), tags('sec'), tags('se'), tags('c'), tags('reg'), tags('lr')];
const MARKS = (['insert', 'update', 'delete'] as const).map((op) => ({ op, tag: literal(`<f c="${op.charAt(0)}">`) }));
const KEY = literal('<k n="');
const PROPERTY = literal('<p n="');
const VALUE = literal('" v="');
const GEOMETRY = literal('<g n="');
const POINT = literal('<po c="');
const ANGLE = literal('" o="');
const SEMICOLON = literal(';');
const SPACED_END = literal('" />');

const endsEmpty = (scanner: Scanner): boolean => scanner.take(EMPTY_END) || scanner.take(SPACED_END);

function position(scanner: Scanner): Vertex | undefined {
  const x = scanner.decimal();
  const y = scanner.take(SEMICOLON) ? scanner.decimal() : Number.NaN;
  return Number.isNaN(x + y) ? undefined : { x, y };
}

function segment(scanner: Scanner): Vertex[] | undefined {
  if (!scanner.next(SE.open)) return undefined;
  const vertices: Vertex[] = [];
  while (scanner.next(C.open)) {
    const vertex = position(scanner);
    if (!vertex || !scanner.take(C.close)) return undefined;
    vertices.push(vertex);
  }
  return vertices.length > 1 && scanner.take(SE.close) ? vertices : undefined;
}

function shape(scanner: Scanner): Shape | undefined {
  if (scanner.take(SEC.open)) {
    const vertices = segment(scanner);
    return vertices && scanner.next(SEC.close) ? { type: 'line', vertices } : undefined;
  }
  if (scanner.take(POINT)) {
    const at = position(scanner);
    const angle = scanner.take(ANGLE) ? scanner.decimal() : 0;
    if (!at || Number.isNaN(angle) || !endsEmpty(scanner)) return undefined;
    return angle ? { type: 'point', at, angle } : { type: 'point', at };
  }
  const vertices = scanner.take(REG.open) && scanner.next(LR.open) && segment(scanner);
  if (!vertices || !scanner.next(LR.close) || !scanner.next(REG.close)) return undefined;
  if (!samePlace(vertices[0] as Vertex, vertices.at(-1) as Vertex)) return undefined;
  return { type: 'area', rings: [{ type: 'line', vertices, role: 'outer' }] };
}

function geometry(scanner: Scanner): [string, Shape[]] | undefined {
  const name = scanner.text(true);
  if (name === undefined || !scanner.take(TAG_END)) return undefined;
  let shapes: Shape[] | undefined;
  while (!scanner.next(G.close)) {
    const next = shape(scanner);
    if (!next) return undefined;
    // A first push would reserve room for sixteen more.
    if (shapes) shapes.push(next);
    else shapes = [next];
  }
  return [name, shapes ?? []];
}

function pair(scanner: Scanner): [string, string] | undefined {
  const name = scanner.text(true);
  if (name === undefined || !scanner.take(VALUE)) return undefined;
  const value = scanner.text();
  return value !== undefined && endsEmpty(scanner) ? [name, value] : undefined;
}

/** Takes a record's start tag. Null: it has no mark. */
export function everydayMark(scanner: Scanner): Op | null | undefined {
  return scanner.take(F.open) ? null : MARKS.find(({ tag }) => scanner.take(tag))?.op;
}

/** Takes the rest of the record. */
export function everydayFeature(scanner: Scanner, kind: string): Feature | undefined {
  const key = scanner.next(KEY) ? pair(scanner) : undefined;
  if (!key || key[1].trim() === '') return undefined;
  const properties: [string, string][] = [];
  let geometries: [string, Shape[]][] | undefined;
  for (;;) {
    if (scanner.next(PROPERTY)) {
      const property = pair(scanner);
      if (!property) return undefined;
      properties.push(property);
    } else if (scanner.take(GEOMETRY)) {
      const named = geometry(scanner);
      if (!named) return undefined;
      if (geometries) geometries.push(named);
      else geometries = [named];
    } else break;
  }
  geometries ??= [];
  if (!scanner.take(F.close) || mayRepeat(properties) || mayRepeat(geometries)) return undefined;
  const id = key[1];
  return key[0] === USUAL_KEY
    ? { kind, id, properties, geometries }
    : { kind, id, properties, geometries, notes: keyNotes([key]) };
}
