/** Undoes what a GIS does to the rows of a table that nobody has edited, where only the sent state can show it. */
import type { Feature } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import { assign, lookup } from '../../model/json.js';
import { eachVertex, mapShape } from '../../model/vertices.js';
import { momentOf } from './gdal-dates.js';
import { NOTES } from './names.js';
import { instantOf } from './types.js';
import { noted } from './write-row.js';

/** A DATETIME column keeps the instant, but not how it was spelled. */
function withTimesAsSent(record: Feature, sent: Feature): Feature {
  let { properties } = record;
  for (const [name, type] of noted<[string, string]>(record, NOTES.types)) {
    const [now, before] = [lookup(properties, name), lookup(sent.properties, name)];
    if (type !== 'datetime' || typeof before !== 'string' || now === before) continue;
    if (now === (instantOf(before) ?? instantOf(momentOf(before) ?? ''))) properties = assign(properties, name, before);
  }
  return properties === record.properties ? record : { ...record, properties };
}

function allHeightsAre(shapes: Geometry, height: number | undefined): boolean {
  let same = true;
  eachVertex(shapes, ({ z }) => {
    same &&= z === height;
  });
  return same;
}

/** In a layer in which other features have heights, QGIS and GDAL give the height 0 to those that have none. */
function withoutMadeUpHeights(record: Feature, sent: Feature): Feature {
  const [[name, shapes] = ['', []], [, before] = ['', []]] = [record.geometries[0], sent.geometries[0]];
  if (shapes.length === 0 || before.length === 0 || !allHeightsAre(shapes, 0) || !allHeightsAre(before, undefined))
    return record;
  return { ...record, geometries: [[name, shapes.map((shape) => mapShape(shape, ({ z: _, ...vertex }) => vertex))]] };
}

export function reconcileRow(record: Feature, sent: Feature): Feature {
  return withoutMadeUpHeights(withTimesAsSent(record, sent), sent);
}
