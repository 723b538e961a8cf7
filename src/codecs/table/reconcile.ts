/** Undoes what a GIS does to the rows of a table that nobody has edited, where only the sent state can show it. */

import { shapesOf } from '../../model/extent.js';
import type { Feature, Value } from '../../model/feature.js';
import { sameButFlattened } from '../../model/flattened.js';
import type { Geometry, Vertex } from '../../model/geometry.js';
import { assign, lookup } from '../../model/json.js';
import { eachVertex, mapVertices } from '../../model/vertices.js';
import { RecordFault } from './fault.js';
import { momentOf } from './gdal-dates.js';
import { withoutWording } from './lettering.js';
import { measureOf } from './measures.js';
import { NOTES } from './names.js';
import { shapesOfFigure } from './read-figure.js';
import { instantOf } from './types.js';
import { parseWkt } from './wkt.js';
import { noted } from './write-row.js';

const WKT = 'WKT';
const ignore = (): void => {};

const instantIn = (value: Value | undefined): string | undefined =>
  typeof value === 'string' ? (instantOf(value) ?? instantOf(momentOf(value) ?? '')) : undefined;

/** A DATETIME column keeps the instant, but not how it was spelled. QGIS leaves out the Z when it saves one as text. */
function withTimesAsSent(record: Feature, sent: Feature): Feature {
  let { properties } = record;
  for (const [name, type] of [record, sent].flatMap((one) => noted<[string, string]>(one, NOTES.types))) {
    if (type !== 'datetime') continue;
    const [now, before] = [lookup(properties, name), lookup(sent.properties, name)];
    if (now !== before && instantIn(now) && instantIn(now) === instantIn(before))
      properties = assign(properties, name, before);
  }
  return properties === record.properties ? record : { ...record, properties };
}

function countOf(shapes: Geometry, fits = (_: Vertex): boolean => true): number {
  let count = 0;
  eachVertex(shapes.map(withoutWording), (vertex) => {
    if (fits(vertex)) count++;
  });
  return count;
}

/** In a layer in which other features have heights, QGIS and GDAL give the height 0 to those that have none. */
function withoutMadeUpHeights(record: Feature, sent: Feature): Feature {
  const [found, before] = [shapesOf(record), shapesOf(sent)];
  const isMadeUp =
    found.length > 0 &&
    before.length > 0 &&
    countOf(found, ({ z }) => z !== 0) === 0 &&
    countOf(before, ({ z }) => z !== undefined) === 0;
  return isMadeUp ? mapVertices(record, ({ z: _, ...vertex }) => vertex) : record;
}

/** The same happens to measures. */
function withoutMadeUpMeasures(record: Feature, sent: Feature): Feature {
  const [found, before] = [shapesOf(record), shapesOf(sent)];
  const isMadeUp =
    found.length > 0 &&
    before.length > 0 &&
    countOf(found, (vertex) => measureOf(vertex) !== 0) === 0 &&
    countOf(before, (vertex) => measureOf(vertex) !== undefined) === 0;
  return isMadeUp ? mapVertices(record, ({ detail: _, ...vertex }: Vertex) => vertex) : record;
}

/** A layer that has passed through a format without curves has its arcs cut into steps, and not into ours. */
function withArcsAsSent(record: Feature, sent: Feature): Feature {
  const [found, before] = [shapesOf(record), shapesOf(sent)];
  const arcsIn = (shapes: Geometry): number => countOf(shapes, ({ join }) => join !== undefined);
  // Where no arc was sent, a small move of a vertex in a gentle bend is an edit, though it may look like another step.
  const hadArcs = lookup(sent.notes, NOTES.flattened) === true || arcsIn(before) > 0;
  const differsInSteps = hadArcs && arcsIn(found) === 0 && sameButFlattened(found, before);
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
  const repeats = (feature: Feature): boolean =>
    !!shapes &&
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

export function reconcileRow(record: Feature, sent: Feature): Feature {
  const steps = [withoutWktColumn, withTimesAsSent, withoutMadeUpHeights, withoutMadeUpMeasures, withArcsAsSent];
  return steps.reduce((one, step) => step(one, sent), record);
}
