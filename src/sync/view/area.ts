import type { Region } from '../../diff/predicates.js';
import { extentOfShapes, shapesOf } from '../../model/extent.js';
import type { Shape } from '../../model/geometry.js';
import { refused } from '../../model/problem.js';
import { withFiles } from '../files/work.js';

/** The region that the polygons and circles of a file cover together. */
export function readArea(file: string): Promise<Region> {
  return withFiles({}, async ({ open, problems }) => {
    const shapes: Shape[] = [];
    for await (const batch of (await open(file)).entries) {
      for (const shape of batch.flatMap(({ feature }) => shapesOf(feature))) {
        if (shape.type === 'area') shapes.push(shape);
        else if (shape.type === 'circle') shapes.push({ type: 'area', rings: [shape] });
      }
    }
    problems.throwIfFailed();
    const box = extentOfShapes(shapes);
    if (!box) throw refused('no-polygon', 'the file has no polygon to take as an area', { file });
    return { box, shapes };
  });
}
