import type { Field } from '../../../model/field.js';
import type { Geometry, Position } from '../../../model/geometry.js';
import type { Direction } from '../../../model/messages/guards.js';
import { DIRECTIONS } from '../../../model/messages/guards.js';
import { mapShape } from '../../../model/vertices.js';
import type { Ground } from '../../view/ground.js';
import { groundOf } from '../../view/ground.js';
import type { Attempt, MergedRecord } from '../types.js';

/** The subject of every finding about features that have moved. */
export const POSITIONS = 'positions';

const isGeometry = ({ part }: Field): boolean => part === 'geometries';

export const editsGeometry = ({ verdict }: MergedRecord): boolean => verdict.edited?.some(isGeometry) ?? false;

/** A vertex that refers to a point feature has no position of its own: it is that point which moves. */
export function positionsOf(shapes: Geometry): Position[] {
  const positions: Position[] = [];
  for (const shape of shapes) {
    mapShape(shape, (vertex) => {
      if (!vertex.ref && !vertex.unplaced) positions.push(vertex);
      return vertex;
    });
  }
  return positions;
}

/** Gives a function for the metres east and north between two positions in the sender's coordinates. */
export function offsetsIn({ partnerView: { frame } }: Attempt): Ground['offset'] {
  let ground: Ground | undefined;
  const stored = (at: Position): Position => {
    const point = frame.adopt({ type: 'point', at: { x: at.x, y: at.y } });
    return point.type === 'point' ? point.at : at;
  };
  return (from, to) => {
    ground ??= groundOf(frame.storeCrs);
    return ground.offset(stored(from), stored(to));
  };
}

/** An offset in metres, as a message gives it. */
export function inWords({ x, y }: Position): { metres: number; direction: Direction } {
  const length = Math.hypot(x, y);
  const eighths = Math.round(Math.atan2(y, x) / (Math.PI / 4));
  return {
    metres: Number(length.toFixed(length < 1 ? 2 : length < 100 ? 1 : 0)),
    direction: DIRECTIONS.at(eighths) as Direction,
  };
}
