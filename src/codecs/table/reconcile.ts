/** Undoes what a GIS does to the rows of a table that nobody has edited, where only the sent state can show it. */

import { shapesOf } from '../../model/extent.js';
import type { Feature, Value } from '../../model/feature.js';
import { sameButFlattened } from '../../model/flattened.js';
import type { Geometry, Vertex } from '../../model/geometry.js';
import { assign, lookup } from '../../model/json.js';
import { isLettering } from '../../model/lettering.js';
import { mapVertices } from '../../model/vertices.js';
import { RecordFault } from './fault.js';
import { momentOf } from './gdal-dates.js';
import { withoutWording } from './lettering.js';
import { measureOf } from './measures.js';
import { NOTES } from './names.js';
import { shapesOfFigure } from './read-figure.js';
import { hasJoin } from './rings.js';
import { someVertex } from './simple.js';
import { instantOf } from './types.js';
import { parseWkt } from './wkt.js';
import { noted } from './write-row.js';

type TypeNote = [name: string, type: string];

const WKT = 'WKT';
const ignore = (): void => {};

const instantIn = (value: Value | undefined): string | undefined =>
  typeof value === 'string' ? (instantOf(value) ?? instantOf(momentOf(value) ?? '')) : undefined;

/** A DATETIME column keeps the instant, but not how it was spelled. QGIS leaves out the Z when it saves one as text. */
function withTimesAsSent(record: Feature, sent: Feature): Feature {
  let { properties } = record;
  if (!lookup(record.notes, NOTES.types) && !lookup(sent.notes, NOTES.types)) return record;
  for (const [name, type] of [...noted<TypeNote>(record, NOTES.types), ...noted<TypeNote>(sent, NOTES.types)]) {
    if (type !== 'datetime') continue;
    const [now, before] = [lookup(properties, name), lookup(sent.properties, name)];
    if (now !== before && instantIn(now) && instantIn(now) === instantIn(before))
      properties = assign(properties, name, before);
  }
  return properties === record.properties ? record : { ...record, properties };
}

/** Labels count too, unlike in `someVertex`. */
const hasVertex = (shapes: Geometry, test: (vertex: Vertex) => boolean): boolean =>
  someVertex(shapes.some(isLettering) ? shapes.map(withoutWording) : shapes, test);

/** Whether an ordinate is 0 at every vertex of the record, and was sent at none. */
function isMadeUp(record: Feature, sent: Feature, ordinateOf: (vertex: Vertex) => number | undefined): boolean {
  const found = shapesOf(record);
  if (found.length === 0 || hasVertex(found, (vertex) => ordinateOf(vertex) !== 0)) return false;
  const before = shapesOf(sent);
  return before.length > 0 && !hasVertex(before, (vertex) => ordinateOf(vertex) !== undefined);
}

const heightOf = ({ z }: Vertex): number | undefined => z;

/** In a layer in which other features have heights, QGIS and GDAL give the height 0 to those that have none. */
function withoutMadeUpHeights(record: Feature, sent: Feature): Feature {
  return isMadeUp(record, sent, heightOf) ? mapVertices(record, ({ z: _, ...vertex }) => vertex) : record;
}

/** The same happens to measures. */
function withoutMadeUpMeasures(record: Feature, sent: Feature): Feature {
  if (!isMadeUp(record, sent, measureOf)) return record;
  return mapVertices(record, ({ detail: _, ...vertex }: Vertex) => vertex);
}

/** A layer that has passed through a format without curves has its arcs cut into steps, and not into ours. */
function withArcsAsSent(record: Feature, sent: Feature): Feature {
  const found = shapesOf(record);
  const before = shapesOf(sent);
  // Where no arc was sent, a small move of a vertex in a gentle bend is an edit, though it may look like another step.
  const hadArcs = lookup(sent.notes, NOTES.flattened) === true || hasVertex(before, hasJoin);
  const differsInSteps = hadArcs && !hasVertex(found, hasJoin) && sameButFlattened(found, before);
  return differsInSteps ? { ...record, geometries: sent.geometries } : record;
}

/** Undefined for a text that is no geometry. */
function shapesOfWkt(text: string): Geometry | undefined {
  try {
    return shapesOfFigure(parseWkt(text, ignore), ignore);
  } catch (cause) {
    if (cause instanceof RecordFault) return undefined;
    throw cause;
  }
}

/** GDAL keeps the column `WKT` of a CSV file beside the geometry that it makes of it. That is no new property. */
function withoutWktColumn(record: Feature, sent: Feature): Feature {
  const text = lookup(record.properties, WKT);
  const shapes = typeof text === 'string' && lookup(sent.properties, WKT) === undefined && shapesOfWkt(text);
  if (!shapes) return record;
  const repeats = (feature: Feature): boolean =>
    sameButFlattened(
      shapes,
      shapesOf(feature)
        .map(withoutWording)
        .map((shape) => (shape.type === 'point' ? { ...shape, angle: undefined } : shape)),
    );
  return repeats(sent) || repeats(record)
    ? { ...record, properties: assign(record.properties, WKT, undefined) }
    : record;
}

const STEPS = [withoutWktColumn, withTimesAsSent, withoutMadeUpHeights, withoutMadeUpMeasures, withArcsAsSent];

export function reconcileRow(record: Feature, sent: Feature): Feature {
  let reconciled = record;
  for (const step of STEPS) reconciled = step(reconciled, sent);
  return reconciled;
}
