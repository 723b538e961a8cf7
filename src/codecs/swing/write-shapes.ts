import type { Line, Mesh, Ring, Vertex } from '../../model/geometry.js';
import type { Json } from '../../model/json.js';
import { type Layout, layoutLine } from './layouts.js';
import { isClosed } from './positions.js';
import type { Speller } from './speller.js';
import { ELEMENT, listOf, membersOf, STYLE, SYMBOLS, TRIANGLES } from './vocabulary.js';

/** The lines of one record, as they are made. */
export interface Pen {
  readonly lines: string[];
  readonly spell: Speller;
  /** The fields that give a position, starting with G, P or K. */
  spot(vertex: Vertex): string;
}

export function writeLayout(tag: Layout, value: Json | undefined, { lines, spell }: Pen): void {
  if (value !== undefined && value !== null) lines.push(`${layoutLine(tag, membersOf(value), spell)};`);
}

export function writeSymbols(symbols: Json | undefined, pen: Pen): void {
  for (const symbol of listOf(symbols)) {
    writeLayout('S', symbol, pen);
    writeLayout('IS', symbol.element, pen);
  }
}

export function writeLabels(labels: Json | undefined, pen: Pen): void {
  const { lines, spell } = pen;
  for (const label of listOf(labels)) {
    const { attribute, text = '' } = label;
    const content = attribute ? `A,${spell.name(String(attribute))};` : `D,${spell.text(String(text), 'label')}`;
    lines.push(`${layoutLine('E', label, spell)},${content}`);
    writeLayout('EO', label.leader, pen);
    writeLayout('IE', label.element, pen);
  }
}

function writeVertex(vertex: Vertex, pen: Pen): void {
  const { lines, spell } = pen;
  const { join, detail } = vertex;
  lines.push(`P,${pen.spot(vertex)};`);
  if (detail !== undefined) {
    writeLayout('IP', membersOf(detail)[ELEMENT], pen);
    writeSymbols(membersOf(detail)[SYMBOLS], pen);
  }
  if (join?.type === 'radius') lines.push(`${join.large ? 'OAD' : 'OAM'},${spell.number(join.radius)};`);
  else if (join?.type === 'clothoid')
    lines.push(`OK,${spell.number(join.startRadius)},${spell.number(join.endRadius)};`);
  else if (join?.type === 'spline') {
    lines.push(`OB,${spell.number(join.degree)};`);
    for (const control of join.controls) lines.push(`PX,${pen.spot(control)};`);
    lines.push('OBX;');
  }
}

export function writeCurve({ vertices, role, detail }: Line & Pick<Ring, 'role'>, isRing: boolean, pen: Pen): void {
  const { lines } = pen;
  lines.push('GL;');
  if (isRing && role) lines.push(role === 'outer' ? 'K,+;' : 'K,-;');
  writeLayout('IL', membersOf(detail)[ELEMENT], pen);
  writeLayout('VK', membersOf(detail)[STYLE], pen);
  // PZ stands for the last vertex only where reading it gives that vertex back.
  const implied =
    isClosed(vertices) && vertices.at(-1)?.detail === undefined && !isClosed(vertices, vertices.length - 1);
  for (const vertex of implied ? vertices.slice(0, -1) : vertices) writeVertex(vertex, pen);
  if (implied || isRing) lines.push('PZ;');
  lines.push('GX;');
}

export function writeMesh({ vertices, triangles, detail }: Mesh, pen: Pen): void {
  vertices.forEach((vertex, i) => {
    pen.lines.push(`H,${i + 1},${pen.spot(vertex).replace(/^G,/, '')};`);
    writeLayout('IH', membersOf(vertex.detail)[ELEMENT], pen);
  });
  const elements = membersOf(detail)[TRIANGLES];
  triangles.forEach((corners, i) => {
    pen.lines.push(`TR,${corners.map((corner) => corner + 1).join(',')};`);
    if (Array.isArray(elements)) writeLayout('IT', elements[i], pen);
  });
}
