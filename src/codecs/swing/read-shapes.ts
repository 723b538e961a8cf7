import type { Geometry, Join, Ring, Vertex } from '../../model/geometry.js';
import type { Json } from '../../model/json.js';
import { refused } from '../../model/problem.js';
import { badLine, checkCount, type Fields, quoted } from './fields.js';
import { numberOf, readLayout } from './layouts.js';
import { closingVertex, isClosed } from './positions.js';
import { ELEMENT, elementCode, type Members, membersOf, STYLE, SYMBOLS, TRIANGLES } from './vocabulary.js';

export type Locate = (fields: Fields) => Vertex;

function withDetail<T extends { readonly detail?: Json }>(owner: T, key: string, value: Json): T {
  return { ...owner, detail: { ...membersOf(owner.detail), [key]: value } };
}

/** Adds to the last label or symbol. False where there is none, or it has that part already. */
export function extendLast(list: Members[], key: string, fields: Fields): boolean {
  const last = list.at(-1);
  if (!last || last[key] !== undefined) return false;
  list[list.length - 1] = { ...last, [key]: readLayout(fields) };
  return true;
}

function joinOf(fields: Fields): Join | undefined {
  const { tag, values } = fields;
  checkCount(fields, tag === 'OL' ? 0 : tag === 'OK' ? 2 : 1);
  if (tag === 'OL') return undefined;
  if (tag === 'OK') return { type: 'clothoid', startRadius: numberOf(values[0]), endRadius: numberOf(values[1]) };
  return { type: 'radius', radius: numberOf(values[0]), large: tag === 'OAD' };
}

/** The lines from GL to GX (§54, §55). */
export class CurveReader {
  private head: Pick<Ring, 'role' | 'detail'> = {};
  private readonly vertices: Vertex[] = [];
  private symbols: Members[] | undefined;
  /** Set between OB and OBX. */
  private controls: Vertex[] | undefined;
  private closed = false;

  constructor(
    private readonly isRing: boolean,
    private readonly locate: Locate,
  ) {}

  /** Like `take`, false where the line has no place here. */
  add(vertex: Vertex): boolean {
    if (this.closed || this.controls) return false;
    this.vertices.push(vertex);
    this.symbols = undefined;
    return true;
  }

  take(fields: Fields): boolean {
    const { tag, values } = fields;
    if (this.controls) {
      if (tag === 'PX') this.controls.push(this.locate(fields));
      else if (tag === 'OBX') this.controls = undefined;
      return tag === 'PX' || tag === 'OBX';
    }
    if (tag === 'P') return this.add(this.locate(fields));
    if (tag === 'K') {
      if (values[0] !== '+' && values[0] !== '-') throw badLine(tag, 'K,+;', 'K,-;');
      if (!this.isRing || this.head.role) return false;
      this.head = { ...this.head, role: values[0] === '+' ? 'outer' : 'hole' };
      return true;
    }
    if (tag === 'IL' || tag === 'VK') {
      const key = tag === 'IL' ? ELEMENT : STYLE;
      if (key in membersOf(this.head.detail)) return false;
      this.head = withDetail(this.head, key, readLayout(fields));
      return true;
    }
    const last = this.vertices.at(-1);
    if (!last || this.closed) return false;
    if (tag === 'PZ') {
      if (!isClosed(this.vertices)) this.vertices.push(closingVertex(this.vertices[0] as Vertex));
      this.closed = true;
      return true;
    }
    const changed = this.describe(last, fields);
    if (changed) this.vertices[this.vertices.length - 1] = changed;
    return changed !== undefined;
  }

  finish(): Ring {
    const { vertices } = this;
    if (this.controls) throw refused('missing-end.spline', {});
    if (this.isRing && vertices.length > 0 && !isClosed(vertices)) {
      throw refused('open-ring.swing', {});
    }
    if (vertices.length < 2 || vertices.at(-1)?.join) {
      throw refused('short-segment.swing', {});
    }
    return { type: 'line', vertices, ...this.head };
  }

  private describe(vertex: Vertex, fields: Fields): Vertex | undefined {
    switch (fields.tag) {
      case 'IP':
        return ELEMENT in membersOf(vertex.detail) ? undefined : withDetail(vertex, ELEMENT, readLayout(fields));
      case 'S':
        this.symbols ??= [];
        this.symbols.push(readLayout(fields));
        return withDetail(vertex, SYMBOLS, this.symbols);
      case 'IS':
        return extendLast(this.symbols ?? [], 'element', fields) ? vertex : undefined;
      case 'OL':
      case 'OK':
      case 'OAD':
      case 'OAM': {
        const join = joinOf(fields);
        return vertex.join ? undefined : join ? { ...vertex, join } : vertex;
      }
      // The examples of §66 spell it with a point.
      case 'OB.':
      case 'OB':
        if (vertex.join) return undefined;
        checkCount(fields, 1);
        this.controls = [];
        return { ...vertex, join: { type: 'spline', degree: numberOf(fields.values[0]), controls: this.controls } };
      default:
        return undefined;
    }
  }
}

export function areasOf(rings: readonly Ring[]): Geometry {
  const groups = new Map<string, Ring[]>();
  for (const ring of rings) {
    const code = elementCode(ring);
    if (!groups.get(code)?.push(ring)) groups.set(code, [ring]);
  }
  return [...groups.values()].map((group) => ({ type: 'area', rings: group }));
}

/** The lines of §56. The numbers of the points mean nothing outside the record, and are not kept. */
export class MeshReader {
  private readonly vertices: Vertex[] = [];
  private readonly indexes = new Map<string, number>();
  private readonly triangles: [number, number, number][] = [];
  private readonly elements: Json[] = [];

  constructor(private readonly locate: Locate) {}

  take(fields: Fields): boolean {
    const { tag, values } = fields;
    const last = this.vertices.at(-1);
    if (tag === 'H') {
      const number = plainNumber(values[0]);
      if (this.indexes.has(number)) throw refused('bad-mesh.repeated', { number });
      if (number !== '') this.indexes.set(number, this.vertices.length);
      this.vertices.push(this.locate(fields));
    } else if (tag === 'IH' && last && last.detail === undefined) {
      this.vertices[this.vertices.length - 1] = withDetail(last, ELEMENT, readLayout(fields));
    } else if (tag === 'TR') {
      checkCount(fields, 3);
      this.triangles.push([this.indexOf(values[0]), this.indexOf(values[1]), this.indexOf(values[2])]);
      this.elements.push(null);
    } else if (tag === 'IT' && this.elements.at(-1) === null) {
      this.elements[this.elements.length - 1] = readLayout(fields);
    } else return false;
    return true;
  }

  finish(): Geometry {
    const { vertices, triangles, elements } = this;
    if (vertices.length === 0) return [];
    const named = elements.some((element) => element !== null);
    return [{ type: 'mesh', vertices, triangles, ...(named && { detail: { [TRIANGLES]: elements } }) }];
  }

  private indexOf(field = ''): number {
    const index = this.indexes.get(plainNumber(field));
    if (index !== undefined) return index;
    throw refused('bad-mesh.unknown', { number: quoted(field) });
  }
}

function plainNumber(field = ''): string {
  return field.replace(/^0+(?=\d)/, '');
}
