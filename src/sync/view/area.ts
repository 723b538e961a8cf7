import { invalidity, type Region } from '../../diff/predicates.js';
import { trace } from '../../model/curves.js';
import { extentOfShapes, shapesOf } from '../../model/extent.js';
import { type Area, type Shape, samePlace } from '../../model/geometry.js';
import { misuse, type Problem, refused, warning } from '../../model/problem.js';
import { withFiles } from '../io/work.js';
import { PartnerView } from './partner-view.js';

export type Corners = readonly (readonly [x: number, y: number])[];

/** The region inside a ring, which need not repeat its first corner. */
export function areaWithin(corners: Corners): Region {
  const vertices = corners.map(([x, y]) => ({ x, y }));
  const [first] = vertices;
  if (first && !samePlace(first, vertices.at(-1) ?? first)) vertices.push(first);
  const shapes: Shape[] = [{ type: 'area', rings: [{ type: 'line', vertices }] }];
  const box = extentOfShapes(shapes);
  if (!box || new Set(corners.map(String)).size < 3) throw misuse('bad-call.polygon', {});
  return { box, shapes };
}

/** The region that the polygons and circles of a file cover together, in the given CRS. */
export function readArea(file: string, crs: string | undefined): Promise<Region> {
  return withFiles({}, async ({ open, problems }) => {
    const shapes: Shape[] = [];
    const input = await open(file);
    const partnerView = new PartnerView(input.format, {}, { crs, declared: input.crs });
    partnerView.frame.checkConvertible(file);
    for await (const batch of input.entries) {
      for (const shape of batch.flatMap(({ feature }) => shapesOf(partnerView.create(feature)))) {
        if (shape.type === 'area') shapes.push(shape);
        else if (shape.type === 'circle') shapes.push({ type: 'area', rings: [shape] });
      }
    }
    problems.throwIfFailed();
    const box = extentOfShapes(shapes);
    if (!box) throw refused('no-polygon', {}, { file });
    return { box, shapes };
  });
}

/** Whether all corners lie on one line, but for the rounding of their coordinates. */
function isFlat({ rings }: Area): boolean {
  const [origin = { x: 0, y: 0 }, ...corners] = rings.flatMap(trace);
  const offsets = corners.map(({ x, y }) => ({ x: x - origin.x, y: y - origin.y }));
  const far = offsets.reduce((a, b) => (Math.hypot(b.x, b.y) > Math.hypot(a.x, a.y) ? b : a), { x: 0, y: 0 });
  return offsets.every(({ x, y }) => Math.abs(x * far.y - y * far.x) <= 1e-9 * (far.x ** 2 + far.y ** 2));
}

/** Warns of each polygon that is unlikely to select what was meant. */
export function areaWarnings(region: Region | undefined): Problem[] {
  return (region?.shapes ?? []).flatMap((shape) => {
    if (shape.type !== 'area') return [];
    if (isFlat(shape)) return [warning('empty-polygon', {})];
    const { at, params } = invalidity(shape) ?? {};
    const crosses = at && String(params?.cause).includes('self-intersection');
    return crosses ? [{ ...warning('crossed-polygon', { at: `${at.x};${at.y}` }), at }] : [];
  });
}
