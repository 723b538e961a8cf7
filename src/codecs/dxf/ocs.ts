import { tidy, trace } from '../../model/curves.js';
import type { Circle, Line, Position } from '../../model/geometry.js';
import { roundTo } from '../../model/number.js';
import { mapShape } from '../../model/vertices.js';
import { lineOf } from './plane.js';
import type { Tags } from './tags.js';

export type Vector = Required<Position>;

const EXTRUSION = 210;
const UP: Vector = { x: 0, y: 0, z: 1 };

export const cross = (a: Vector, b: Vector): Vector => ({
  x: a.y * b.z - a.z * b.y,
  y: a.z * b.x - a.x * b.z,
  z: a.x * b.y - a.y * b.x,
});

function unit({ x, y, z }: Vector): Vector {
  const length = Math.hypot(x, y, z);
  return length > 0 ? { x: x / length, y: y / length, z: z / length } : UP;
}

/**
 * An object coordinate system: the plane in which a flat entity gives its coordinates, named by its normal. The common
 * case apart from "up" is "down", which mirroring an arc or a block leaves behind, and in which x has the other sign.
 */
export class Ocs {
  private static readonly upright = new Ocs(UP);
  readonly normal: Vector;
  /** The plane is horizontal, so that its circles are circles on the map too. */
  readonly isLevel: boolean;
  private readonly xAxis: Vector;
  private readonly yAxis: Vector;

  static of(tags: Tags): Ocs {
    const extrusion = { x: tags.number(EXTRUSION), y: tags.number(220), z: tags.number(230, 1) };
    return extrusion.x === 0 && extrusion.y === 0 && extrusion.z === 1 ? Ocs.upright : new Ocs(extrusion);
  }

  private constructor(extrusion: Vector) {
    const given = unit(extrusion);
    this.isLevel = Math.hypot(given.x, given.y) < 1e-12;
    this.normal = this.isLevel ? { ...UP, z: Math.sign(given.z) } : given;
    // The "arbitrary axis algorithm" of the DXF reference.
    const isNearPole = Math.abs(given.x) < 1 / 64 && Math.abs(given.y) < 1 / 64;
    this.xAxis = unit(cross(isNearPole ? { x: 0, y: 1, z: 0 } : UP, this.normal));
    this.yAxis = cross(this.normal, this.xAxis);
  }

  position({ x, y, z }: Position): Position {
    const { xAxis, yAxis, normal } = this;
    if (this.isLevel) return { x: x * normal.z + 0, y, ...(z !== undefined && { z: z * normal.z + 0 }) };
    const along = (axis: keyof Vector): number => x * xAxis[axis] + y * yAxis[axis] + (z ?? 0) * normal[axis];
    return { ...tidy({ x: along('x'), y: along('y') }), z: roundTo(along('z'), 6) };
  }

  angle(angle: number): number {
    if (this.isLevel && this.normal.z > 0) return angle;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return Math.atan2(cos * this.xAxis.y + sin * this.yAxis.y, cos * this.xAxis.x + sin * this.yAxis.x);
  }

  curve(curve: Line | Circle): Line | Circle {
    if (this.isLevel) {
      if (this.normal.z > 0) return curve;
      return mapShape(curve, (vertex) => ({ ...vertex, ...this.position(vertex) })) as Line | Circle;
    }
    // Seen from above, a tilted arc is part of an ellipse.
    const z = curve.type === 'circle' ? curve.centre.z : curve.vertices[0]?.z;
    return lineOf(trace(curve).map(({ x, y }) => this.position({ x, y, z })));
  }
}
