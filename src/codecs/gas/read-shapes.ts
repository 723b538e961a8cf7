import type {
  Area,
  Circle,
  Dimension,
  DimensionPoint,
  Line,
  Point,
  Ring,
  Shape,
  Text,
  Vertex,
} from '../../model/geometry.js';
import { samePlace } from '../../model/geometry.js';
import { error, warning } from '../../model/problem.js';
import { attributeOf, type XmlElement } from '../xml/element.js';
import { type Context, excerpt, Spoiled } from './context.js';
import { formatPosition } from './coordinates.js';
import { anchorOf, hasSeveralOuters, strayHoles, withNote } from './notes.js';

const NO_ATTRIBUTES: readonly string[] = [];

function readPoint(element: XmlElement, context: Context): Point {
  context.leaf(element, ['c', 'o']);
  const at = context.positionIn(element, 'c');
  const angle = context.optionalNumber(element, 'o');
  return angle ? { type: 'point', at, angle } : { type: 'point', at };
}

function readSegment(element: XmlElement, context: Context): Vertex[] {
  context.branch(element, NO_ATTRIBUTES);
  const vertices = element.children.map((child) => {
    if (child.name !== 'c') throw new Spoiled(context.unknownElement(child, 'se'));
    context.checkAttributes(child, NO_ATTRIBUTES);
    context.childless(child);
    return context.position(child, child.text);
  });
  if (vertices.length >= 2) return vertices;
  throw new Spoiled(error('short-segment.gas', { count: vertices.length }, context.place(element)));
}

function readArc(element: XmlElement, context: Context): Vertex[] {
  context.leaf(element, ['c1', 'c2', 'c3']);
  const from = context.positionIn(element, 'c1');
  const via = context.positionIn(element, 'c2');
  return [{ ...from, join: { type: 'arc', via } }, context.positionIn(element, 'c3')];
}

function readCircle(element: XmlElement, context: Context): Circle {
  context.leaf(element, ['c', 'r']);
  const centre = context.positionIn(element, 'c');
  const radius = context.number(element, 'r');
  if (radius >= 0) return { type: 'circle', centre, radius };
  throw new Spoiled(error('bad-number.gas-radius', { radius }, context.place(element)));
}

function extend(vertices: Vertex[], part: readonly Vertex[], element: XmlElement, context: Context): void {
  const end = vertices.pop() as Vertex;
  const start = part[0] as Vertex;
  if (!samePlace(end, start) || (end.z ?? start.z) !== (start.z ?? end.z)) {
    throw new Spoiled(
      error('sector-gap', { end: formatPosition(end), start: formatPosition(start) }, context.place(element)),
    );
  }
  vertices.push({ ...end, ...start });
  for (let i = 1; i < part.length; i++) vertices.push(part[i] as Vertex);
}

function emptyShape(element: XmlElement, context: Context): Spoiled {
  return new Spoiled(error('empty-shape', { element: element.name }, context.place(element)));
}

/** A sector, or a ring, which has the same structure. */
function readCurve(element: XmlElement, context: Context): Line | Circle {
  context.branch(element, NO_ATTRIBUTES);
  let vertices: Vertex[] | undefined;
  for (const child of element.children) {
    if (child.name === 'se' || child.name === 'ar') {
      const part = child.name === 'se' ? readSegment(child, context) : readArc(child, context);
      if (vertices) extend(vertices, part, child, context);
      else vertices = part;
    } else if (child.name !== 'ci') throw new Spoiled(context.unknownElement(child, element.name));
    else if (element.children.length === 1) return readCircle(child, context);
    else {
      throw new Spoiled(error('circle-not-alone', { element: element.name }, context.place(child)));
    }
  }
  if (!vertices) throw emptyShape(element, context);
  return { type: 'line', vertices };
}

function readRing(element: XmlElement, context: Context): Ring {
  if (element.name !== 'lr' && element.name !== 'h') throw new Spoiled(context.unknownElement(element, 'reg'));
  const curve = readCurve(element, context);
  if (curve.type === 'line') {
    const first = curve.vertices[0] as Vertex;
    const last = curve.vertices.at(-1) as Vertex;
    if (!samePlace(first, last)) {
      throw new Spoiled(
        error('open-ring.gas', { first: formatPosition(first), last: formatPosition(last) }, context.place(element)),
      );
    }
  }
  return { ...curve, role: element.name === 'lr' ? 'outer' : 'hole' };
}

function readRegion(element: XmlElement, context: Context): Area {
  context.branch(element, NO_ATTRIBUTES);
  const [first] = element.children;
  if (!first) throw emptyShape(element, context);
  if (first.name === 'h') {
    throw new Spoiled(error('hole-before-ring', {}, context.place(first)));
  }
  const area: Area = { type: 'area', rings: element.children.map((child) => readRing(child, context)) };
  const strays = strayHoles(area.rings);
  for (const index of strays) {
    context.report(warning('hole-outside-ring', {}, context.place(element.children[index] ?? element)));
  }
  return strays.length > 0 && hasSeveralOuters(area.rings) ? withNote(area, { 'gas:order': true }) : area;
}

function readText(element: XmlElement, context: Context): Text {
  context.leaf(element, ['c', 'o', 'j', 't']);
  const at = context.positionIn(element, 'c');
  const angle = context.optionalNumber(element, 'o');
  const text: Text = { type: 'text', at, ...(angle ? { angle } : {}), text: context.required(element, 't') };
  const code = attributeOf(element, 'j')?.trim();
  if (!code) return text;
  const anchor = anchorOf(code);
  if (anchor) return withNote({ ...text, anchor }, { 'gas:j': code });
  throw new Spoiled(error('bad-justification', { code: excerpt(code) }, context.place(element)));
}

function readDimensionPoint(element: XmlElement, context: Context): DimensionPoint {
  if (element.name !== 'dp') throw new Spoiled(context.unknownElement(element, 'd'));
  context.leaf(element, ['x', 'y', 't', 'm']);
  const placed = (context.optionalNumber(element, 'x') ?? context.optionalNumber(element, 'y')) !== undefined;
  const measure = context.optionalNumber(element, 'm');
  return {
    ...(placed ? { at: { x: context.number(element, 'x'), y: context.number(element, 'y') } } : {}),
    text: attributeOf(element, 't') ?? '',
    ...(measure === undefined ? {} : { measure }),
  };
}

function readDimension(element: XmlElement, context: Context): Dimension {
  context.branch(element, ['t']);
  const points = element.children.map((child) => readDimensionPoint(child, context));
  const text = attributeOf(element, 't');
  return text ? { type: 'dimension', points, text } : { type: 'dimension', points };
}

const READERS = new Map<string, (element: XmlElement, context: Context) => Shape>([
  ['po', readPoint],
  ['sec', readCurve],
  ['reg', readRegion],
  ['txt', readText],
  ['d', readDimension],
]);

export function readShape(element: XmlElement, context: Context): Shape {
  const reader = READERS.get(element.name);
  if (!reader) throw new Spoiled(context.unknownElement(element, 'g'));
  context.sawHeight = false;
  const shape = reader(element, context);
  return context.sawHeight ? withNote(shape, { 'gas:z': true }) : shape;
}
