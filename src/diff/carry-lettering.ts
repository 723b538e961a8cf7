/**
 * Most formats show a text as a point, and a dimension as a line or as points, with or without the wording. An edit
 * of that view moves or rewords the stored shape, which keeps all that was not shown.
 */
import type { Dimension, Geometry, Position, Shape, Text } from '../model/geometry.js';
import { samePlace } from '../model/geometry.js';
import { isLettering, withWording, wordingOf } from '../model/lettering.js';
import { sameData } from './equal.js';

type Adopt = (shape: Shape) => Shape;

function positionsOf(shapes: Geometry): Position[] {
  return shapes.flatMap((shape): readonly Position[] => {
    if (shape.type === 'dimension') return shape.points.flatMap(({ at }) => at ?? []);
    if (shape.type === 'line') return shape.vertices;
    return shape.type === 'point' || shape.type === 'text' ? [shape.at] : [];
  });
}

/** The edited positions in the store's terms. Those that have not moved are exactly as stored. */
function carryPositions(stored: Shape, view: Geometry, edited: Geometry, adopt: Adopt): Position[] {
  const [old, shown, fresh] = [positionsOf([stored]), positionsOf(view), positionsOf(edited.map(adopt))];
  return positionsOf(edited).map((at, i) => {
    const unmoved = old[shown.findIndex((other) => samePlace(other, at) && other.z === at.z)];
    const { x, y, z = shown[i]?.z === undefined ? old[i]?.z : undefined } = fresh[i] as Position;
    return unmoved ?? (z === undefined ? { x, y } : { x, y, z });
  });
}

function carryText(stored: Text, view: Shape, edited: Shape, at: Position, adopt: Adopt): Text {
  if (edited.type !== 'text') return { ...stored, at };
  const shown: Partial<Text> = view.type === 'text' ? view : {};
  return {
    ...stored,
    at,
    text: edited.text,
    ...(edited.angle !== shown.angle && { angle: (adopt(edited) as Text).angle }),
    ...(edited.anchor !== shown.anchor && { anchor: edited.anchor, note: edited.note }),
  };
}

/** Whether a view has every point of the dimension, with its text and its measure. */
function showsAll(stored: Dimension, view: Shape | undefined): view is Dimension {
  const outline = ({ points }: Dimension): unknown => points.map(({ text, measure }) => [text, measure === undefined]);
  return view?.type === 'dimension' && sameData(outline(stored), outline(view));
}

function withPositions(stored: Dimension, positions: readonly Position[]): Dimension {
  const placed = stored.points.filter(({ at }) => at);
  if (placed.length === positions.length) {
    const points = stored.points.map((point) =>
      point.at ? { ...point, at: positions[placed.indexOf(point)] } : point,
    );
    return { ...stored, points };
  }
  // The last point holds the type of the dimension, so it stays the last.
  const [inner, last] = [placed.slice(0, -1), positions.length - 1];
  return {
    ...stored,
    points: positions.map((at, i) => ({ text: '', ...(i === last ? placed.at(-1) : inner[i]), at })),
  };
}

export function carryLettering(stored: Text | Dimension, view: Geometry, edited: Geometry, adopt: Adopt): Shape {
  const [shown, drawn] = [view[0] as Shape, edited[0] as Shape];
  const positions = carryPositions(stored, view, edited, adopt);
  if (stored.type === 'text') return carryText(stored, shown, drawn, positions[0] as Position, adopt);
  if (drawn.type === 'dimension' && showsAll(stored, shown)) {
    const points = (adopt(drawn) as Dimension).points.map((point, i) =>
      sameData(shown.points[i], drawn.points[i]) ? (stored.points[i] ?? point) : point,
    );
    return { ...stored, points, text: drawn.text };
  }
  const moved = withPositions(stored, positions);
  const wording = isLettering(drawn) ? wordingOf(drawn) : wordingOf(stored);
  return wording === wordingOf(moved) ? moved : withWording(moved, wording);
}
