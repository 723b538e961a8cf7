import { extentOfShapes } from '../../../model/extent.js';
import type { Feature } from '../../../model/feature.js';
import type { Box, Geometry, Position } from '../../../model/geometry.js';
import type { Place } from '../../../model/problem.js';
import { warning } from '../../../model/problem.js';
import type { Ground } from '../../view/ground.js';
import { groundOf } from '../../view/ground.js';
import type { Attempt, MergedRecord } from '../types.js';
import type { Finding, Guard } from './guard.js';
import { editsGeometry, inWords, POSITIONS, positionsOf } from './moves.js';

/** No survey corrects a position by this many metres. */
const FAR = 500;
/** A line may be extended a long way. One vertex has gone astray only if it is this far, and many sizes, from the rest. */
const ASTRAY = { metres: 5000, sizes: 20 };
/** Extending adds vertices. A feature that has gained none is more likely to have a mistyped coordinate. */
const MISTYPED = { metres: FAR, sizes: 15 };

const middleOf = (box: Box): Position => ({ x: (box[0] + box[2]) / 2, y: (box[1] + box[3]) / 2 });
const lengthOf = ({ x, y }: Position): number => Math.hypot(x, y);

/** The position in a box that is nearest to another position. */
const nearestIn = (box: Box, { x, y }: Position): Position => ({
  x: Math.min(Math.max(x, box[0]), box[2]),
  y: Math.min(Math.max(y, box[1]), box[3]),
});

/** The corner of a box that is farthest from a position. */
const farthestIn = (box: Box, { x, y }: Position): Position => ({
  x: x - box[0] > box[2] - x ? box[0] : box[2],
  y: y - box[1] > box[3] - y ? box[1] : box[3],
});

/** The offset in metres by which a feature, or a part of it, has moved, if that is implausibly far. */
function farOffset(ground: Ground, before: Geometry, after: Geometry): Position | undefined {
  const old = extentOfShapes(before);
  const now = extentOfShapes(after);
  if (!old || !now) return undefined;
  const nearest = nearestIn(now, middleOf(old));
  if (lengthOf(ground.offset(nearestIn(old, nearest), nearest)) > FAR)
    return ground.offset(middleOf(old), middleOf(now));
  const farthest = farthestIn(now, middleOf(old));
  const reach = ground.offset(nearestIn(old, farthest), farthest);
  if (lengthOf(reach) <= FAR) return undefined;
  const size = lengthOf(ground.offset({ x: old[0], y: old[1] }, { x: old[2], y: old[3] }));
  const { metres, sizes } = positionsOf(after).length > positionsOf(before).length ? ASTRAY : MISTYPED;
  return lengthOf(reach) > Math.max(metres, sizes * size) ? reach : undefined;
}

/** The geometries that the edit left alone, such as a label, would hide how far the edited one has gone. */
function editedShapes({ geometries }: Feature, other: Feature): Geometry {
  const edited = geometries.filter((own) => !other.geometries.some((theirs) => theirs[1] === own[1]));
  return edited.length === 1 && edited[0] ? edited[0][1] : edited.flatMap(([, shapes]) => shapes);
}

/** Finds features that have moved much farther than a correction would take them, and names the farthest. */
export class FarMove implements Guard {
  private count = 0;
  private farthest: { offset: Position; place: Place } | undefined;
  private ground: Ground | undefined;

  constructor(private readonly attempt: Attempt) {}

  note(merged: MergedRecord): void {
    const { record, draft } = merged;
    const before = record.newest?.feature;
    const after = draft?.feature;
    if (!before || !after || !editsGeometry(merged)) return;
    const { frame, visibility } = this.attempt.partnerView;
    this.ground ??= groundOf(frame.storeCrs);
    const was = editedShapes(visibility.fields(before), after);
    const offset = farOffset(this.ground, was, editedShapes(visibility.fields(after), before));
    if (!offset) return;
    this.count++;
    if (!this.farthest || lengthOf(offset) > lengthOf(this.farthest.offset))
      this.farthest = { offset, place: { ...record.as, line: record.line } };
  }

  findings(): Finding[] {
    if (!this.farthest) return [];
    const { offset, place } = this.farthest;
    const problem = warning('far-move', { ...inWords(offset), others: this.count - 1 }, place);
    return [{ problem, subjects: [POSITIONS] }];
  }
}
