import type { Area, Geometry, Line, Point, Ring, Shape, Vertex } from '../model/geometry.js';
import { isLettering, withWording } from '../model/lettering.js';
import { carryLettering } from './carry-lettering.js';
import { sameData } from './equal.js';

/** Converts shapes between the store and a partner's view. */
export interface ShapeProjection {
  /** A stored shape, taken on its own, as the partner sees it. Empty if the partner cannot see it. */
  show(shape: Shape): Geometry;
  /** A shape that the partner has drawn, in the store's coordinates. */
  adopt(shape: Shape): Shape;
}

const ANNOTATIONS = ['detail', 'note', 'angle', 'z'] as const;

/** Copies to `fresh` the annotations of `stored` that its view did not show, such as a height. */
function inherit<T extends object>(fresh: T, stored: object, view: object): T {
  const [from, shown] = [stored, view] as [Record<string, unknown>, Record<string, unknown>];
  const hidden = ANNOTATIONS.filter((name) => from[name] !== undefined && shown[name] === undefined);
  return { ...Object.fromEntries(hidden.map((name) => [name, from[name]])), ...fresh };
}

const lineOf = (vertices: readonly Vertex[]): Line => ({ type: 'line', vertices });
const bare = ({ join: _, ...vertex }: Vertex): Vertex => vertex;
const spot = ({ x, y, ref }: Vertex): string => (ref ? `${ref.kind}\0${ref.id}` : `${x} ${y}`);
const verticesOf = (shape: Shape | undefined): readonly Vertex[] => (shape?.type === 'line' ? shape.vertices : []);

/**
 * A stored vertex, and the vertices with which the view draws the way to the next one, both ends included. For an arc
 * in a format without arcs, those are many.
 */
interface Leg {
  readonly stored: Vertex;
  readonly drawn: readonly Vertex[];
}

function legsOf({ vertices }: Line, projection: ShapeProjection): Leg[] {
  const plain = verticesOf(projection.show(lineOf(vertices.map(bare)))[0]);
  if (plain.length !== vertices.length) return [];
  return vertices.map((stored, i) => {
    const next = vertices[i + 1];
    const curved = next && stored.join && verticesOf(projection.show(lineOf([stored, bare(next)]))[0]);
    return { stored, drawn: curved?.length ? curved : plain.slice(i, i + 2) };
  });
}

function carryVertices(stored: Line, view: Line, edited: Line, projection: ShapeProjection): Vertex[] {
  const legs = new Map<string, Leg[]>();
  for (const leg of legsOf(stored, projection)) {
    const key = spot(leg.drawn[0] as Vertex);
    legs.set(key, [...(legs.get(key) ?? []), leg]);
  }
  const adopted = verticesOf(projection.adopt(lineOf(edited.vertices)));
  const result: Vertex[] = [];
  for (let i = 0; i < edited.vertices.length; ) {
    const vertex = edited.vertices[i] as Vertex;
    const fresh = adopted[i] as Vertex;
    const here = legs.get(spot(vertex)) ?? [];
    const intact = here.find(({ drawn }) => {
      const end = edited.vertices[i + drawn.length - 1];
      const sameWay = drawn.slice(0, -1).every((step, k) => sameData(step, edited.vertices[i + k]));
      return drawn.length > 1 && sameWay && end && spot(end) === spot(drawn.at(-1) as Vertex);
    });
    if (intact) {
      result.push(intact.stored);
      i += intact.drawn.length - 1;
      continue;
    }
    const unmoved = here.findLast(({ drawn }) => sameData(bare(drawn[0] as Vertex), bare(vertex)));
    // If no vertex was added or removed, one that has moved is still the same vertex, and keeps its height and its
    // name.
    const was = view.vertices.length === edited.vertices.length ? view.vertices[i] : undefined;
    const moved = here[0] ?? (was && legs.get(spot(was))?.[0]);
    if (unmoved) result.push({ ...bare(unmoved.stored), ...(fresh.join && { join: fresh.join }) });
    else result.push(moved ? inherit(fresh, moved.stored, moved.drawn[0] as Vertex) : fresh);
    i++;
  }
  return result;
}

function carryPoint(stored: Point, view: Point, edited: Point, projection: ShapeProjection): Point {
  const fresh = projection.adopt(edited) as Point;
  return { ...fresh, at: sameData(view.at, edited.at) ? stored.at : inherit(fresh.at, stored.at, view.at) };
}

function carryShape(stored: Shape, view: Shape, edited: Shape, projection: ShapeProjection): Shape {
  let fresh: Shape;
  if (stored.type === 'point' && view.type === 'point' && edited.type === 'point') {
    fresh = carryPoint(stored, view, edited, projection);
  } else if (stored.type === 'line' && view.type === 'line' && edited.type === 'line') {
    fresh = { ...edited, vertices: carryVertices(stored, view, edited, projection) };
  } else if (stored.type === 'area' && view.type === 'area' && edited.type === 'area') {
    fresh = { ...edited, rings: carryRings(stored, view, edited, projection) };
  } else fresh = projection.adopt(edited);
  return inherit(fresh, stored, view);
}

const turn = (ring: Shape | undefined): number =>
  Math.sign(
    verticesOf(ring).reduce((sum, { x, y }, i, all) => {
      const [first, next] = [all[0] as Vertex, all[i + 1]];
      return next ? sum + (x - first.x) * (next.y - first.y) - (next.x - first.x) * (y - first.y) : sum;
    }, 0),
  );

const reversed = (ring: Ring): Ring => ({ ...ring, vertices: verticesOf(ring).toReversed() }) as Ring;

/**
 * A format that prescribes the winding of rings may show one reversed. The edited ring is then reversed again before it
 * is compared.
 */
function carryRings(stored: Area, view: Area, edited: Area, projection: ShapeProjection): Ring[] {
  const roleless = ({ role: _, ...ring }: Ring): Ring => ring;
  const starts = (ring: Shape | undefined): string[] => verticesOf(ring).map(spot);
  const turned = stored.rings.flatMap((ring) => {
    const [alone] = projection.show(roleless(ring));
    const backwards = starts(alone).toReversed().join();
    return turn(alone) !== 0 && view.rings.some((shown) => starts(shown).join() === backwards)
      ? [new Set(starts(alone))]
      : [];
  });
  const rings = edited.rings.map((ring) => {
    const plain = ring.type === 'line' && ring.vertices.every(({ join }) => !join);
    const was = plain && turned.some((spots) => starts(ring).filter((at) => spots.has(at)).length > spots.size / 2);
    return roleless(was ? reversed(ring) : ring);
  });
  const carried = pairUp(stored.rings.map(roleless), rings, projection);
  return carried.map((ring, i) => ({ ...(ring as Ring), role: edited.rings[i]?.role }));
}

/**
 * The shape types in which an edit of this stored shape may come back. A format may show a label as another type once
 * its text is added or removed.
 */
function typesFor(shape: Shape, view: Geometry, projection: ShapeProjection): Shape['type'][] {
  const forms: Shape[] = [];
  for (const text of ['', '?']) {
    if (shape.type === 'text') forms.push({ ...shape, text });
    if (shape.type === 'dimension') forms.push(withWording(shape, text));
  }
  return view.length === 1 ? [...view, ...forms.flatMap((form) => projection.show(form))].map(({ type }) => type) : [];
}

/**
 * One shape for each edited one: the stored shape if its view is unchanged, or else the next stored shape of its type,
 * with the edit applied.
 */
function pairUp(stored: Geometry, edited: Geometry, projection: ShapeProjection): Shape[] {
  const free = stored.map((shape) => ({ shape, view: projection.show(shape) }));
  const claim = (fits: (shown: (typeof free)[number]) => boolean): (typeof free)[number] | undefined => {
    const index = free.findIndex(fits);
    return index < 0 ? undefined : free.splice(index, 1)[0];
  };
  const paired: (Geometry | undefined)[] = [];

  // A dimension that is shown as several points is paired with the edited points at the same indexes.
  if (free.reduce((count, { view }) => count + view.length, 0) === edited.length) {
    let next = 0;
    for (const { shape, view } of [...free]) {
      const drawn = edited.slice(next, next + view.length);
      if (isLettering(shape) && view.length > 1 && drawn.every(({ type }) => type === 'point')) {
        claim((shown) => shown.shape === shape);
        for (const i of drawn.keys()) paired[next + i] = [];
        paired[next] = [carryLettering(shape, view, drawn, projection.adopt)];
      }
      next += view.length;
    }
  }
  for (const [i, shape] of edited.entries()) {
    const untouched = paired[i] ? undefined : claim(({ view }) => sameData(view, [shape]));
    if (untouched) paired[i] = [untouched.shape];
  }
  return edited.flatMap((drawn, i) => {
    if (paired[i]) return paired[i];
    const old = claim(({ shape, view }) => typesFor(shape, view, projection).includes(drawn.type));
    if (!old) return projection.adopt(drawn);
    return isLettering(old.shape)
      ? carryLettering(old.shape, old.view, [drawn], projection.adopt)
      : carryShape(old.shape, old.view[0] as Shape, drawn, projection);
  });
}

/**
 * Carries an edit of a geometry's view back to the stored geometry. What the editor did not touch, or could not see,
 * stays as it is stored: other shapes, curves that it saw as straight steps, exact coordinates, heights, references.
 */
export function carry(stored: Geometry, view: Geometry, edited: Geometry, projection: ShapeProjection): Geometry {
  const types = new Set(view.map(({ type }) => type));
  // A format may show a text that stands alone, and leave out one that stands beside a point.
  const isShown = (shape: Shape, alone: Shape): boolean =>
    isLettering(shape) && !stored.every(isLettering) ? view.some((one) => sameData(one, alone)) : types.has(alone.type);
  const unseen = stored.filter((shape) => !projection.show(shape).some((alone) => isShown(shape, alone)));
  return [
    ...pairUp(
      stored.filter((shape) => !unseen.includes(shape)),
      edited,
      projection,
    ),
    ...unseen,
  ];
}
