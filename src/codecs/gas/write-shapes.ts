import type { Circle, DimensionPoint, Line, Position, Ring, Shape, Vertex } from '../../model/geometry.js';
import { formatPosition } from './coordinates.js';
import { justificationOf } from './notes.js';

/** Spells the values of one file, and reports those that cannot be written. */
export interface Speller {
  text(value: string): string;
  number(value: number): string;
}

function position(at: Position, spell: Speller): string {
  return formatPosition(at, spell.number);
}

function curve(shape: Line | Circle, spell: Speller): string {
  if (shape.type === 'circle') return `<ci c="${position(shape.centre, spell)}" r="${spell.number(shape.radius)}"/>`;
  const { vertices } = shape;
  let xml = '';
  let inSegment = false;
  for (let i = 1; i < vertices.length; i++) {
    const from = vertices[i - 1] as Vertex;
    const to = position(vertices[i] as Vertex, spell);
    if (from.join?.type === 'arc') {
      const arc = `<ar c1="${position(from, spell)}" c2="${position(from.join.via, spell)}" c3="${to}"/>`;
      xml += inSegment ? `</se>${arc}` : arc;
      inSegment = false;
    } else {
      xml += inSegment ? `<c>${to}</c>` : `<se><c>${position(from, spell)}</c><c>${to}</c>`;
      inSegment = true;
    }
  }
  return inSegment ? `${xml}</se>` : xml;
}

function ring(shape: Ring, spell: Speller): string {
  return shape.role === 'hole' ? `<h>${curve(shape, spell)}</h>` : `<lr>${curve(shape, spell)}</lr>`;
}

function dimensionPoint({ at, text, measure }: DimensionPoint, spell: Speller): string {
  const [x, y, m] = [at?.x, at?.y, measure].map((value) => (value === undefined ? '' : spell.number(value)));
  return `<dp x="${x}" y="${y}" t="${spell.text(text)}" m="${m}"/>`;
}

export function shapeXml(shape: Shape, spell: Speller): string {
  switch (shape.type) {
    case 'point':
      return `<po c="${position(shape.at, spell)}" o="${spell.number(shape.angle ?? 0)}"/>`;
    case 'line':
    case 'circle':
      return `<sec>${curve(shape, spell)}</sec>`;
    case 'area':
      return `<reg>${shape.rings.map((each) => ring(each, spell)).join('')}</reg>`;
    case 'text':
      return `<txt c="${position(shape.at, spell)}" o="${spell.number(shape.angle ?? 0)}" j="${justificationOf(shape)}" t="${spell.text(shape.text)}"/>`;
    case 'dimension':
      return `<d t="${spell.text(shape.text ?? '')}">${shape.points.map((each) => dimensionPoint(each, spell)).join('')}</d>`;
    case 'mesh':
      throw new TypeError('a mesh must be projected before it is written');
  }
}
