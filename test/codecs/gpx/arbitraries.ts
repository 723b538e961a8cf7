import fc from 'fast-check';
import { mapVertices } from '../../../src/model/vertices.js';
import { feature, foreignFeature, text } from '../gas/arbitraries.js';
import { project } from './support.js';

const names = ['name', 'time', 'sat', 'fix', 'magvar', 'url', 'number', 'ele', 'link', 'extensions', 'trkseg', '*'];
const values = fc.oneof(
  text,
  fc.constantFrom('7', '360', '3d', '2024-02-29T10:00:00Z', '2023-02-29T10:00:00Z', 'http://a.b/c'),
);
const standard = fc.uniqueArray(fc.tuple(fc.constantFrom(...names), values), { selector: ([name]) => name });
const inDegrees = (vertex) => ({ ...vertex, x: +(vertex.x % 170).toFixed(7) + 0, y: +(vertex.y % 80).toFixed(7) + 0 });

/** Views of the features of other formats, some with GPX's own words. As in a lens, coordinates are converted last. */
export const projected = fc
  .tuple(fc.oneof(feature, foreignFeature), standard, fc.constantFrom('wpt', 'rte', 'trk', undefined, undefined))
  .map(([base, extra, kind = base.kind]) => ({ ...base, kind, properties: [...base.properties, ...extra] }))
  .map((each) => mapVertices(project(each), inDegrees));
