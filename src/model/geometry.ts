import type { Json } from './json.js';
import type { Ref } from './ref.js';

/** East first, in the units of the data's CRS. */
export interface Position {
  readonly x: number;
  readonly y: number;
  readonly z?: number;
}

/** What a format may attach to a vertex or a shape. */
export interface Annotated {
  /** Content that only one format can express. Compared. */
  readonly detail?: Json;
  /** Spelling: written back, never compared. */
  readonly note?: Json;
}

export interface Vertex extends Position, Annotated {
  /** The point feature that gives this vertex its position. Two such vertices compare by reference alone. */
  readonly ref?: Ref;
  /** The referenced point is not at hand, so x and y mean nothing yet. */
  readonly unplaced?: true;
  /** The curve that leads to the next vertex. Absent: a straight segment. */
  readonly join?: Join;
}

/** A positive radius turns right. */
export type Join =
  | { readonly type: 'arc'; readonly via: Position }
  | { readonly type: 'radius'; readonly radius: number; readonly large: boolean }
  | { readonly type: 'clothoid'; readonly startRadius: number; readonly endRadius: number }
  | { readonly type: 'spline'; readonly degree: number; readonly controls: readonly Vertex[] };

export interface Point extends Annotated {
  readonly type: 'point';
  readonly at: Vertex;
  /** Radians. Absent: 0. */
  readonly angle?: number;
}

export interface Line extends Annotated {
  readonly type: 'line';
  readonly vertices: readonly Vertex[];
}

export interface Circle extends Annotated {
  readonly type: 'circle';
  readonly centre: Position;
  readonly radius: number;
}

/** A closed curve: a line repeats its first vertex at the end. Without a role, the even-odd rule decides. */
export type Ring = (Line | Circle) & { readonly role?: 'outer' | 'hole' };

/** One or more polygons, with the rings in file order. `polygonsOf` groups them. */
export interface Area extends Annotated {
  readonly type: 'area';
  readonly rings: readonly Ring[];
}

export type Anchor = `${'top' | 'middle' | 'bottom'}-${'left' | 'centre' | 'right'}`;

export interface Text extends Annotated {
  readonly type: 'text';
  readonly at: Position;
  /** Radians. Absent: 0. */
  readonly angle?: number;
  readonly anchor?: Anchor;
  readonly text: string;
}

export interface DimensionPoint {
  readonly at?: Position;
  readonly text: string;
  /**
   * Its meaning depends on the point's index: the axis in thousandths of a radian, a label's offset, or the type of the
   * dimension.
   */
  readonly measure?: number;
}

export interface Dimension extends Annotated {
  readonly type: 'dimension';
  readonly points: readonly DimensionPoint[];
  readonly text?: string;
}

/** A terrain model. Triangles are indexes into the vertices. */
export interface Mesh extends Annotated {
  readonly type: 'mesh';
  readonly vertices: readonly Vertex[];
  readonly triangles: readonly (readonly [number, number, number])[];
}

export type Shape = Point | Line | Circle | Area | Text | Dimension | Mesh;

/** An empty geometry equals an absent one. */
export type Geometry = readonly Shape[];

export type Box = readonly [west: number, south: number, east: number, north: number];

export function samePlace(a: Position, b: Position): boolean {
  return a.x === b.x && a.y === b.y;
}

export function boxesMeet(a: Box, b: Box): boolean {
  return a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
}

export function boxContains(outer: Box, inner: Box): boolean {
  return outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3];
}

export function joinBoxes(a: Box | undefined, b: Box | undefined): Box | undefined {
  if (!a || !b) return a ?? b;
  return [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])];
}

export function growBox(box: Box, margin: number): Box {
  return [box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin];
}

/** In the plane, and in the units of the coordinates. */
export const distance = (a: Position, b: Position): number => Math.hypot(a.x - b.x, a.y - b.y);

/** The closed ring of a box, anticlockwise. */
export function cornersOf([west, south, east, north]: Box): Vertex[] {
  return [
    { x: west, y: south },
    { x: east, y: south },
    { x: east, y: north },
    { x: west, y: north },
    { x: west, y: south },
  ];
}
