import type { Circle, DimensionPoint, Line, Shape, Vertex } from '../../model/geometry.js';
import { type Token, token } from '../text/byte-writer.js';
import { justificationOf } from './notes.js';
import type { Pen } from './pen.js';

const [SEGMENT, NEXT_VERTEX] = [token('<se><c>'), token('</c><c>')];
const [VERTEX_END, SEGMENT_END] = [token('</c>'), token('</se>')];

interface Tags {
  readonly open: Token;
  readonly close: Token;
}

const tags = (name: string): Tags => ({ open: token(`<${name}>`), close: token(`</${name}>`) });
const [SECTOR, OUTER_RING, HOLE] = [tags('sec'), tags('lr'), tags('h')];

/** The specification allows one arc in a sector. Splitting the sector would make several lines of one, or open a ring. */
export function hasSeveralArcs(shape: Shape): boolean {
  if (shape.type === 'area') return shape.rings.some(hasSeveralArcs);
  let arcs = 0;
  if (shape.type === 'line') for (const { join } of shape.vertices) if (join) arcs++;
  return arcs > 1;
}

function writeLine({ vertices }: Line, pen: Pen): void {
  let inSegment = false;
  for (let i = 1; i < vertices.length; i++) {
    const from = vertices[i - 1] as Vertex;
    const to = vertices[i] as Vertex;
    if (from.join?.type === 'arc') {
      pen.markup(inSegment ? '</c></se><ar c1="' : '<ar c1="').position(from);
      pen.markup('" c2="').position(from.join.via).markup('" c3="').position(to).markup('"/>');
      inSegment = false;
    } else {
      if (!inSegment) pen.put(SEGMENT).position(from);
      pen.put(NEXT_VERTEX).position(to);
      inSegment = true;
    }
  }
  if (inSegment) pen.put(VERTEX_END).put(SEGMENT_END);
}

function writeCurve({ open, close }: Tags, shape: Line | Circle, pen: Pen): void {
  pen.put(open);
  if (shape.type === 'line') writeLine(shape, pen);
  else pen.markup('<ci c="').position(shape.centre).markup('" r="').number(shape.radius).markup('"/>');
  pen.put(close);
}

function writeDimensionPoint({ at, text, measure }: DimensionPoint, pen: Pen): void {
  const optional = (value: number | undefined): Pen => (value === undefined ? pen : pen.number(value));
  pen.markup('<dp x="');
  optional(at?.x).markup('" y="');
  optional(at?.y).markup('" t="').text(text).markup('" m="');
  optional(measure).markup('"/>');
}

export function writeShape(shape: Shape, pen: Pen): void {
  switch (shape.type) {
    case 'point':
      pen.markup('<po c="').position(shape.at).markup('" o="');
      pen.number(shape.angle ?? 0).markup('"/>');
      break;
    case 'line':
    case 'circle':
      writeCurve(SECTOR, shape, pen);
      break;
    case 'area':
      pen.markup('<reg>');
      for (const ring of shape.rings) writeCurve(ring.role === 'hole' ? HOLE : OUTER_RING, ring, pen);
      pen.markup('</reg>');
      break;
    case 'text':
      pen.markup('<txt c="').position(shape.at).markup('" o="');
      pen.number(shape.angle ?? 0).markup(`" j="${justificationOf(shape)}" t="`);
      pen.text(shape.text).markup('"/>');
      break;
    case 'dimension':
      pen.markup('<d t="');
      pen.text(shape.text ?? '').markup('">');
      for (const point of shape.points) writeDimensionPoint(point, pen);
      pen.markup('</d>');
      break;
    case 'mesh':
      throw new TypeError('a mesh must be projected before it is written');
  }
}
