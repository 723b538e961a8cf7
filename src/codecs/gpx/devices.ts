/**
 * What GPS devices and converters do to a record that nobody has edited. GPSBabel names a nameless waypoint WPT001,
 * copies the name into `cmt` and `desc`, rounds heights, and writes times in UTC. Garmin's formats round positions,
 * and replace a symbol that they do not know by `Waypoint`. Most programs drop our extension with the kind and the ID.
 */
import { shapesOf } from '../../model/extent.js';
import type { Feature, Value } from '../../model/feature.js';
import type { Vertex } from '../../model/geometry.js';
import { lookup, type Named } from '../../model/json.js';
import { roundTo } from '../../model/number.js';
import { snap } from '../../model/snap.js';
import { fieldsOf } from './details.js';
import { recast } from './project.js';
import { GEOMETRY, isDateTime } from './schema.js';
import { isLeaf } from './trees.js';

const MADE_NAME = /^(?:[WR]PT\d{3,}|(?:Route|Track)\d{4}(?:\.\d+)?)$/;
const DEFAULT_SYMBOL = 'Waypoint';
/** Half of Garmin's unit, which is 8.4e-8 degrees. */
const NOISE = 4.3e-8;
const FEWEST_DECIMALS = 6;
const REACH = 0.51 * 10 ** -FEWEST_DECIMALS;

const momentOf = (value: Value | undefined): number =>
  typeof value === 'string' && isDateTime(value)
    ? Date.parse(/(?:Z|[+-]..:..)$/.test(value) ? value : `${value}Z`)
    : NaN;

/** The properties with the sent value, or none, in place of each that a device has made up. */
function undoInventions(properties: Named<Value>, sent: Named<Value>): Named<Value> {
  const isInvented = (name: string, value: Value): boolean => {
    if (name === 'sym') return value === DEFAULT_SYMBOL;
    if (name === 'time') return momentOf(value) === momentOf(lookup(sent, name));
    if (lookup(sent, name)) return false;
    if (name === 'name') return MADE_NAME.test(String(value));
    if (name !== 'cmt' && name !== 'desc') return false;
    // A copy stays as it is when the waypoint is renamed afterwards.
    const sources = [lookup(properties, 'name'), ...['name', 'cmt', 'desc'].map((other) => lookup(sent, other))];
    const isCopy = sources.includes(value) || (name === 'cmt' && value === lookup(properties, 'desc'));
    return isCopy || MADE_NAME.test(String(value));
  };
  return properties.flatMap(([name, value]) => {
    const meant = isInvented(name, value) ? lookup(sent, name) : value;
    return meant === undefined ? [] : [[name, meant] as const];
  });
}

function hasSameFields(vertex: Vertex, original: Vertex): boolean {
  const [fields, sent] = [fieldsOf(vertex.detail), fieldsOf(original.detail)];
  const texts = (trees: typeof fields): Named<Value> =>
    trees.map((tree) => [tree[0], isLeaf(tree) ? tree[2] : JSON.stringify(tree)]);
  return JSON.stringify(undoInventions(texts(fields), texts(sent))) === JSON.stringify(texts(sent));
}

function undoRounding(vertex: Vertex, original: Vertex): Vertex {
  const isRounded = (axis: 'x' | 'y'): boolean =>
    Math.abs(vertex[axis] - original[axis]) <= NOISE || vertex[axis] === roundTo(vertex[axis], FEWEST_DECIMALS);
  const { x, y } = isRounded('x') && isRounded('y') ? original : vertex;
  const sentZ = original.z;
  const isSameHeight = sentZ !== undefined && [1, 2, 3, 6].some((decimals) => roundTo(sentZ, decimals) === vertex.z);
  const detail = vertex.detail !== undefined && hasSameFields(vertex, original) ? original.detail : vertex.detail;
  const { detail: _, ...rest } = vertex;
  return { ...rest, x, y, ...(isSameHeight && { z: sentZ }), ...(detail !== undefined && { detail }) };
}

export function reconcileGpx(record: Feature, sent: Feature | undefined): Feature {
  const properties = undoInventions(record.properties, sent?.properties ?? []);
  if (!sent || record.geometries.length === 0) return { ...record, properties };
  const shapes = snap(recast(shapesOf(record), shapesOf(sent)), shapesOf(sent), REACH, undoRounding);
  return { ...record, properties, geometries: [[GEOMETRY, shapes]] };
}
