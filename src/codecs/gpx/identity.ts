import crypto, { type Hash } from 'node:crypto';
import type { Feature } from '../../model/feature.js';
import type { Line, Ring, Shape, Vertex } from '../../model/geometry.js';
import type { Json } from '../../model/json.js';
import type { PointDetail } from './details.js';
import { digits } from './notes.js';
import { byName } from './trees.js';

const CHUNK = 32 * 1024;
const DIGITS = 20;
const layoutTexts = new WeakMap<object, string>();

function detailText(value: Json | undefined): string {
  const detail = value as PointDetail | undefined;
  if (!detail) return '';
  if ('gpx:time' in detail) return `["detail",[["gpx:time",${JSON.stringify(detail['gpx:time'])}]]],`;
  const { 'gpx:fields': layout, 'gpx:texts': texts } = detail;
  if (!layoutTexts.has(layout)) layoutTexts.set(layout, JSON.stringify(layout));
  return `["detail",[["gpx:fields",${layoutTexts.get(layout)}],["gpx:texts",${JSON.stringify(texts)}]]],`;
}

const vertexText = ({ x, y, z, detail }: Vertex): string =>
  `[${detailText(detail)}["x",${digits(x)}],["y",${digits(y)}]${z === undefined ? '' : `,["z",${digits(z)}]`}]`;

/**
 * `digestOf` for a feature as our reader makes it. That function copies the whole feature twice, which a track of a
 * million points has no room for; this one hashes the same text piece by piece. A test holds the two equal.
 */
export function digestOfRead({ properties, geometries, details = [] }: Feature): string {
  let hash: Hash | undefined;
  let text = `[${JSON.stringify(properties.toSorted(byName))},[`;

  function addAll<T>(items: readonly T[], add: (item: T) => void): void {
    for (let i = 0; i < items.length; i++) {
      if (i > 0) text += ',';
      add(items[i] as T);
      if (text.length < CHUNK) continue;
      hash = (hash ?? crypto.createHash('sha256')).update(text);
      text = '';
    }
  }

  function addVertex(vertex: Vertex): void {
    text += vertexText(vertex);
  }

  function addShape(shape: Shape): void {
    if (shape.type === 'point') text += `[["at",${vertexText(shape.at)}],["type","point"]]`;
    else if (shape.type === 'area') {
      text += '[["rings",[';
      addAll(shape.rings, addShape);
      text += ']],["type","area"]]';
    } else {
      const { detail, role, vertices } = shape as Line & Ring;
      text += `[${detailText(detail)}${role ? `["role","${role}"],` : ''}["type","line"],["vertices",[`;
      addAll(vertices, addVertex);
      text += ']]]';
    }
  }

  for (const [name, shapes] of geometries) {
    text += `["${name}",[`;
    addAll(shapes, addShape);
    text += ']]';
  }
  text += `],[],${JSON.stringify(details.toSorted(byName))}]`;
  // Node 20.12 and later hash a short text in one step, twice as fast.
  if (!hash && crypto.hash) return crypto.hash('sha256', text).slice(0, DIGITS);
  return (hash ?? crypto.createHash('sha256')).update(text).digest('hex').slice(0, DIGITS);
}
