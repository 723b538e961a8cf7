/**
 * Rings are compared anticlockwise, since programs turn them as they like. A GeoPackage allows either direction, so a
 * note remembers that a feature's rings ran clockwise, and they are written that way again.
 */
import { trace } from '../../model/curves.js';
import type { Feature } from '../../model/feature.js';
import type { Geometry, Position } from '../../model/geometry.js';
import { assign, type Json, lookup, type Named } from '../../model/json.js';
import type { Figure } from '../table/figure.js';
import { wound } from '../table/rings.js';

const CLOCKWISE = 'gpkg:clockwise';

function runsClockwise(vertices: readonly Position[]): boolean {
  const ring = { type: 'line', vertices, role: 'outer' } as const;
  return wound(ring) !== ring;
}

const positionsIn = (curve: Figure): readonly Position[] =>
  'positions' in curve ? curve.positions : curve.parts.flatMap(positionsIn);

function firstRingOf(figure: Figure | undefined): Figure | undefined {
  if (!figure || 'positions' in figure) return undefined;
  return figure.type === 'Polygon' || figure.type === 'CurvePolygon' ? figure.parts[0] : firstRingOf(figure.parts[0]);
}

/** The notes for a geometry as the file has it. */
export function windingNotes(figure: Figure | undefined): Named<Json> | undefined {
  const ring = firstRingOf(figure);
  return ring && runsClockwise(positionsIn(ring)) ? [[CLOCKWISE, true]] : undefined;
}

/** @param shapes What the row was projected from. */
export function withWindingOf(row: Feature, shapes: Geometry): Feature {
  const ring = shapes.find((shape) => shape.type === 'area')?.rings.find(({ role }) => role !== 'hole');
  return ring && runsClockwise(trace(ring)) ? { ...row, notes: assign(row.notes, CLOCKWISE, true) } : row;
}

export const isClockwise = ({ notes }: Feature): boolean => lookup(notes, CLOCKWISE) === true;
