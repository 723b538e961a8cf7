/**
 * Makes features of the entities that carry one ID. Each entity says which part of its feature it draws, so a pipe's
 * line, its label and its dimensions are one record again, wherever they stand in the file.
 *
 * A part that is there twice has been copied or broken. The one nearest to where it was drawn stays with the feature,
 * and the others become further records with the same ID, of which the hub makes new features. Two cases are not
 * that: the segments of an exploded polyline are joined again, and a copied label or hole is added to its feature.
 */
import { extentOfShapes } from '../../model/extent.js';
import type { Dimension, Geometry, Line, Ring, Shape } from '../../model/geometry.js';
import type { Named } from '../../model/json.js';
import { isLettering } from '../../model/lettering.js';
import { refused } from '../../model/problem.js';
import { chains, closed, isClosed, type Opening } from './chain.js';
import { joinDimensions } from './dimensions.js';
import { withExactValues } from './exact.js';
import type { Part } from './part.js';
import type { Statement } from './values.js';

/** One entity that has our ID. */
export interface Piece {
  readonly type: string;
  readonly line: number;
  readonly part: Part;
  readonly shapes: Geometry;
  readonly statements: readonly Statement[];
  readonly stamp?: string;
}

const partKey = ({ geometry, shape, ring, segment }: Part): string => [geometry, shape, ring, segment?.index].join();

function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

/** Those of `strays` that draw a part which one of the other pieces draws too. */
export function doubles<T extends Piece>(strays: readonly T[], others: readonly Piece[]): T[] {
  const drawn = new Set(others.map(({ part }) => partKey(part)));
  return strays.filter(({ part }) => drawn.has(partKey(part)));
}

/** Exploding leaves LINE and ARC entities, whereas breaking leaves polylines. A ring needs all that is left of it. */
function isFragment({ type, part, shapes: [shape] }: Piece): boolean {
  if (shape?.type !== 'line') return false;
  return part.ring === undefined ? type === 'LINE' || type === 'ARC' : !isClosed(shape);
}

/** Takes the pieces of one part, and joins those that are fragments of a polyline. */
function rejoined(pieces: readonly Piece[]): Piece[] {
  const fragments = pieces.filter(isFragment);
  // Exploding a single segment gives one entity, so several of them are the result of breaking or copying.
  const groups = fragments[0]?.part.legs === 1 ? fragments.map((piece) => [piece]) : [fragments];
  const joined = groups.flatMap((group) => {
    const [first] = group;
    if (!first) return [];
    const opening = first.part.opening?.map(([x, y]) => ({ x, y })) as Opening | undefined;
    const statements = group.flatMap((piece) => piece.statements);
    const segments = group.map(({ shapes }) => shapes[0] as Line);
    return chains(segments, opening).map((line) => ({ ...first, statements, shapes: [line] }));
  });
  return [...pieces.filter((piece) => !isFragment(piece)), ...joined];
}

/** How far a piece is from where its part was drawn. */
function offset({ part, shapes }: Piece): number {
  return extentOfShapes(shapes)?.reduce((sum, edge, i) => sum + Math.abs(edge - (part.box[i] as number)), 0) ?? 0;
}

function nearestFirst(pieces: readonly Piece[]): readonly Piece[] {
  if (pieces.length === 1) return pieces;
  const nearest = pieces.reduce((best, piece) => (offset(piece) < offset(best) ? piece : best));
  return [nearest, ...pieces.filter((piece) => piece !== nearest)];
}

const isAccessory = ({ part, shapes }: Piece): boolean => part.role === 'hole' || shapes.every(isLettering);

/** The pieces of each record that an ID makes, the feature itself first. */
export function recordsIn(pieces: readonly Piece[]): Piece[][] {
  if (pieces.length === 1 && !isFragment(pieces[0] as Piece)) return [[...pieces]];
  const records: Piece[][] = [];
  for (const same of groupBy(pieces, ({ part }) => partKey(part))) {
    for (const [i, piece] of nearestFirst(rejoined(same)).entries()) {
      records[i] ??= [];
      records[i].push(piece);
    }
  }
  const [own = [], ...copies] = records;
  if (own.every(isAccessory)) return records;
  const added = copies.filter((copy) => copy.every(isAccessory));
  return [[...own, ...added.flat()], ...copies.filter((copy) => !added.includes(copy))];
}

function ringsOf({ part: { role }, line }: Piece, shape: Shape): readonly Ring[] {
  if (shape.type === 'area') return shape.rings;
  if (shape.type === 'circle') return [{ ...shape, ...(role && { role }) }];
  if (shape.type !== 'line' || !isClosed(shape)) throw refused('bad-geometry.dxf-open-ring', {}, { line });
  return [{ ...closed(shape), ...(role && { role }) }];
}

/** Takes the pieces of one shape, in the order of its rings or segments. */
function shapesFrom(pieces: readonly Piece[]): Shape[] {
  const drawn: { piece: Piece; shape: Shape }[] = [];
  for (const piece of pieces)
    for (const shape of piece.shapes) drawn.push({ piece, shape: withExactValues(shape, piece.part) });
  const shapes = drawn.map(({ shape }) => shape);
  if (pieces[0]?.part.ring !== undefined) {
    return [{ type: 'area', rings: drawn.flatMap(({ piece, shape }) => ringsOf(piece, shape)) }];
  }
  return shapes.every((shape): shape is Dimension => shape.type === 'dimension') ? joinDimensions(shapes) : shapes;
}

const nameOf = ({ part }: Piece): string => part.of[part.geometry] as string;
const rank = ({ part }: Piece): number => part.ring ?? part.segment?.index ?? 0;

/** The geometries that the pieces of one record draw. */
export function geometriesOf(pieces: readonly Piece[]): Named<Geometry> {
  if (pieces.length === 1) return [[nameOf(pieces[0] as Piece), shapesFrom(pieces)]];
  const sorted = pieces.toSorted(
    (a, b) => a.part.geometry - b.part.geometry || a.part.shape - b.part.shape || rank(a) - rank(b),
  );
  return groupBy(sorted, nameOf).map((same) => [
    nameOf(same[0] as Piece),
    groupBy(same, ({ part }) => part.shape).flatMap(shapesFrom),
  ]);
}
