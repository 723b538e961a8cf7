import type { Vertex } from '../../model/geometry.js';
import { error, warning } from '../../model/problem.js';
import { attributeOf, isBlank, type XmlElement, type XmlRecord } from '../xml/element.js';
import type { Context } from './context.js';
import { detailOf, flat, type PointDetail } from './details.js';
import { type Order, readNumber, type ShapeNote, spellingOf } from './notes.js';
import { Fields } from './read-fields.js';
import { type Grammar, isDateTime } from './schema.js';
import type { Scope } from './scope.js';

type Texts = readonly [lat: string, lon: string, ele: string | undefined];

export const isOnEarth = (x: number, y: number): boolean => Math.abs(x) <= 180 && Math.abs(y) <= 90;

/** Whole literals, because an object that gains a member later takes more room. */
function vertexOf(x: number, y: number, z?: number, detail?: PointDetail, note?: ShapeNote): Vertex {
  if (note) {
    if (z === undefined) return detail ? { x, y, detail, note } : { x, y, note };
    return detail ? { x, y, z, detail, note } : { x, y, z, note };
  }
  if (z === undefined) return detail ? { x, y, detail } : { x, y };
  return detail ? { x, y, z, detail } : { x, y, z };
}

function noteOf(
  texts: Texts,
  x: number,
  y: number,
  z: number | undefined,
  order: Order | undefined,
  { notes }: Context,
) {
  const [lat, lon, ele] = [
    spellingOf(texts[0], y),
    spellingOf(texts[1], x),
    texts[2] ? spellingOf(texts[2], z as number) : 0,
  ];
  if (lat === 0 && lon === 0 && ele === 0) return order && notes.share({ 'gpx:order': order });
  if (order) return notes.share({ 'gpx:digits': [lat, lon, ele], 'gpx:order': order });
  const counted = typeof lat === 'number' && typeof lon === 'number' && typeof ele === 'number';
  return notes.share({ 'gpx:digits': [lat, lon, ele] }, counted ? `${lat} ${lon} ${ele}` : undefined);
}

const NUMBER = '(-?\\d{1,9}(?:\\.\\d{1,40})?)';
const SPACE = '[ \\t\\n]*';
const EVERYDAY_POINT = new RegExp(
  `^<(?:trk|rte)pt lat="${NUMBER}" lon="${NUMBER}"${SPACE}(?:/>|>${SPACE}(?:<ele>${NUMBER}</ele>${SPACE})?(?:<time>([\\w:.+-]+)</time>${SPACE})?</\\w+>)$`,
);

/** The tuned path, for a point with no more than a height and a time. Undefined leaves it to `readPoint`. */
export function readEverydayPoint({ raw }: XmlRecord, context: Context): Vertex | undefined {
  const match = EVERYDAY_POINT.exec(raw);
  if (!match) return undefined;
  const time = match[4];
  if (time && !isDateTime(time)) return undefined;
  return plainVertex(
    [match[1] as string, match[2] as string, match[3]],
    time ? { 'gpx:time': flat(time) } : undefined,
    context,
  );
}

function plainVertex(texts: Texts, detail: PointDetail | undefined, context: Context): Vertex | undefined {
  const y = Number(texts[0]) + 0;
  const x = Number(texts[1]) + 0;
  const z = texts[2] ? Number(texts[2]) + 0 : undefined;
  return isOnEarth(x, y) ? vertexOf(x, y, z, detail, noteOf(texts, x, y, z, undefined, context)) : undefined;
}

const EVERYDAY_NUMBER = new RegExp(`^${NUMBER}$`);

/** Undefined where a number is not spelled in the usual way. */
export function everydayVertex(texts: Texts, context: Context): Vertex | undefined {
  for (const text of texts) if (text !== undefined && !EVERYDAY_NUMBER.test(text)) return undefined;
  return plainVertex(texts, undefined, context);
}

function coordinate(element: XmlElement, name: string, limit: number, context: Context): number | undefined {
  const text = attributeOf(element, name);
  const value = text === undefined ? undefined : readNumber(text);
  if (value !== undefined && Math.abs(value) <= limit) return value;
  const place = context.place(element.line);
  if (text === undefined) return context.fail(error('missing-attribute.gpx', { element: element.name, name }, place));
  return context.fail(error('bad-position', { name, text: text.slice(0, 40), limit }, place));
}

/** A waypoint's fields are the feature's, so its vertex gets neither them nor their order. */
export function readPoint(
  element: XmlElement,
  grammar: Grammar,
  scope: Scope,
  context: Context,
): [Vertex | undefined, Fields] {
  const fields = new Fields(element, grammar, scope, context);
  if (!isBlank(element.text)) context.strayText(element.text, element.line);
  for (const child of element.children) fields.add(child);
  const y = coordinate(element, 'lat', 90, context);
  const x = y === undefined ? undefined : coordinate(element, 'lon', 180, context);
  if (x === undefined || y === undefined) return [undefined, fields];
  const texts: Texts = [attributeOf(element, 'lat') as string, attributeOf(element, 'lon') as string, fields.height];
  if (texts.some((text) => text?.includes(','))) {
    context.warn(warning('decimal-comma.gpx', {}, context.place(element.line)));
  }
  if (!fields.height && fields.list.some(([name, , text]) => name === 'ele' && text.trim() !== '') && fields.order) {
    context.warn(warning('bad-height', {}, context.place(element.line)));
  }
  const z = fields.height === undefined ? undefined : readNumber(fields.height);
  const own = grammar.element !== 'wpt';
  const note = noteOf(texts, x, y, z, own ? fields.order : undefined, context);
  return [vertexOf(x, y, z, own ? detailOf(fields.list, context.layouts) : undefined, note), fields];
}
