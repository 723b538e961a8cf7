import { fieldChanges } from '../../../diff/compare.js';
import { EXACT } from '../../../diff/equal.js';
import { trace } from '../../../model/curves.js';
import { shapesOf } from '../../../model/extent.js';
import type { Feature } from '../../../model/feature.js';
import type { Position } from '../../../model/geometry.js';
import { isLettering } from '../../../model/lettering.js';
import type { Drawing, DrawnChange } from '../../../model/work-report.js';
import type { Ground } from '../../view/ground.js';
import type { FeatureWork } from './feature-work.js';

/** A printed record has a bounded size, however large the work is. */
const MOST = { changes: 5000, positions: 500_000 };

/** Collects the first changes of a report, drawn in metres from the first position that it meets. */
export class DrawnChanges {
  readonly changes: DrawnChange[] = [];
  origin: Position | null = null;
  private positions = 0;

  constructor(private readonly ground: Ground) {}

  private readonly place = ({ x, y }: Position): Position => {
    this.origin ??= { x, y };
    this.positions++;
    return this.ground.offset(this.origin, { x, y });
  };

  private draw(feature: Feature | undefined): Drawing | undefined {
    if (!feature) return undefined;
    const all = shapesOf(feature);
    const shapes = all.every(isLettering) ? all : all.filter((shape) => !isLettering(shape));
    const points = shapes.flatMap((shape): readonly Position[] => {
      if (shape.type === 'dimension') return shape.points.flatMap(({ at }) => at ?? []);
      return shape.type === 'point' || shape.type === 'text' ? [shape.at] : [];
    });
    return {
      points: points.map(this.place),
      lines: shapes.flatMap((shape) =>
        shape.type === 'line' || shape.type === 'circle' ? [trace(shape).map(this.place)] : [],
      ),
      areas: shapes.flatMap((shape) =>
        shape.type === 'area' ? [shape.rings.map((ring) => trace(ring).map(this.place))] : [],
      ),
    };
  }

  note({ op, steps, feature: { kind, id } }: FeatureWork): void {
    if (!op || this.changes.length >= MOST.changes || this.positions >= MOST.positions) return;
    const changed = op === 'update' ? steps.flatMap(({ before, after }) => fieldChanges(before, after, EXACT)) : [];
    const hasMoved = op !== 'update' || changed.some(({ part }) => part === 'geometries');
    this.changes.push({
      op,
      kind,
      id,
      fields: [...new Set(changed.map(({ name }) => name))],
      before: hasMoved ? this.draw(steps[0]?.before) : undefined,
      after: this.draw(steps.at(-1)?.after),
    });
  }
}
