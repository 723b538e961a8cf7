import type { Box, Geometry } from '../../model/geometry.js';
import { cornersOf } from '../../model/geometry.js';
import type { Named } from '../../model/json.js';
import { element } from '../gml/vocabulary.js';
import type { Tree } from '../xml/tree.js';
import { INFORMATION } from './header.js';
import type { Layout } from './profile.js';
import { type GmlIds, surfaceProperty } from './write-geometry.js';
import { leaf } from './write-record.js';

/** A rectangle in whole metres, with room around the box, so that even one point has an area. */
function areaAround(box: Box): Geometry {
  const corners = cornersOf([
    Math.floor(box[0]) - 1,
    Math.floor(box[1]) - 1,
    Math.ceil(box[2]) + 1,
    Math.ceil(box[3]) + 1,
  ]);
  return [{ type: 'area', rings: [{ type: 'line', vertices: corners, role: 'outer' }] }];
}

export interface Change {
  /** The texts from the agreement. */
  readonly texts: Named<string>;
  /** As `yyyy-mm-dd`. */
  readonly day: string;
  /** Around the old and the new geometries. */
  readonly extent: Box | undefined;
}

/** The accompanying information of a change file. 1.4.3 also requires two dates and the area of the change. */
export function changeRecord({ texts, day, extent }: Change, layout: Layout, ids: GmlIds): Tree {
  const members = texts.map(([name, text]) => leaf(name, text));
  if (layout === '1.4') {
    const area = surfaceProperty(extent ? areaAround(extent) : [], ids);
    members.push(leaf('DatumMereni', day), leaf('DatumZpracovani', day), element('OblastZmeny', [area]));
  }
  const changes = element('UdajeOZmenach', [element('ZaznamZmeny', members)]);
  return element(layout === '1.4' ? INFORMATION : `${INFORMATION}DTI`, [changes], ['xmlns', 'dopinf']);
}
