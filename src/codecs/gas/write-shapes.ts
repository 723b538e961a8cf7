import type { Circle, DimensionPoint, Line, Shape, Vertex } from '../../model/geometry.js';
import { justificationOf } from './notes.js';
import type { Pen } from './pen.js';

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
      if (!inSegment) pen.markup('<se><c>').position(from);
      pen.markup('</c><c>').position(to);
      inSegment = true;
    }
  }
  if (inSegment) pen.markup('</c></se>');
}

function writeCurve(open: string, shape: Line | Circle, close: string, pen: Pen): void {
  pen.markup(open);
  if (shape.type === 'line') writeLine(shape, pen);
  else pen.markup('<ci c="').position(shape.centre).markup('" r="').number(shape.radius).markup('"/>');
  pen.markup(close);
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
      writeCurve('<sec>', shape, '</sec>', pen);
      break;
    case 'area':
      pen.markup('<reg>');
      for (const ring of shape.rings) {
        if (ring.role === 'hole') writeCurve('<h>', ring, '</h>', pen);
        else writeCurve('<lr>', ring, '</lr>', pen);
      }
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
