import type { Vertex } from '../model/geometry.js';
import { HUGE_LINE, noteHugeLine } from '../model/huge-line.js';
import type { Json } from '../model/json.js';
import type { RowReader, RowWriter } from './row-bytes.js';
import { codeAt } from './write-text.js';

/*
 * The vertices of a long line that have more than x and y, as a GPS track has heights and times. As JSON, a million of
 * them take 100 MB, and LevelDB makes three copies of a value. So each vertex is stored as its difference from the one
 * before, in about 15 bytes.
 *
 * A vertex is a flag for each part that it has, then x, y and those parts. A coordinate is a difference in whole steps.
 * Any other part is JSON, without the start and the end that it shares with the same part of the vertex before: after
 * {"time":"10:15:07Z"}, the next second is stored as 16 characters kept, 3 kept, and "8".
 */
const [HEIGHT, DETAIL, NOTE, OTHERS] = [1, 2, 4, 8];
const SCALE = 1e7;
const LARGEST_STEPS = 2 ** 49;
/** In place of a difference: the coordinate has too many digits, and follows as JSON. */
const AS_JSON = 0;
const ROOM_PER_VERTEX = 64;
const SHARED_VALUES = 1000;

class Coordinates {
  private last = 0;

  write(row: RowWriter, value: number): void {
    const steps = Math.round(value * SCALE);
    if (steps / SCALE === value && Math.abs(steps) < LARGEST_STEPS) {
      const difference = steps - this.last;
      row.signed(difference < 0 ? difference : difference + 1);
      this.last = steps;
    } else {
      row.signed(AS_JSON);
      row.value(value);
    }
  }

  read(from: RowReader): number {
    const code = from.signed();
    if (code === AS_JSON) return from.value() as number;
    this.last += code < 0 ? code : code - 1;
    return this.last / SCALE;
  }
}

class Texts {
  private last = '';

  write(row: RowWriter, value: unknown): void {
    const { last } = this;
    const text = row.json(value);
    const most = Math.min(text.length, last.length);
    let start = 0;
    let end = 0;
    while (start < most && codeAt(text, start) === codeAt(last, start)) start++;
    while (start + end < most && codeAt(text, text.length - 1 - end) === codeAt(last, last.length - 1 - end)) end++;
    row.number(start);
    row.number(end);
    row.value(text.slice(start, text.length - end));
    this.last = text;
  }

  read(from: RowReader): string {
    const { last } = this;
    const start = from.number();
    const end = from.number();
    this.last = last.slice(0, start) + (from.value() as string) + last.slice(last.length - end);
    return this.last;
  }
}

/** Gives equal values one copy in memory. It starts again when it is full. */
class SharedValues {
  private readonly known = new Map<string, Json>();

  parse(text: string): Json {
    let value = this.known.get(text);
    if (value !== undefined) return value;
    if (this.known.size >= SHARED_VALUES) this.known.clear();
    value = JSON.parse(text) as Json;
    this.known.set(text, value);
    return value;
  }

  /** For a value that differs from vertex to vertex, but whose lists do not, such as the names of a point's fields. */
  parseSharingLists(text: string): Json {
    const value = JSON.parse(text);
    if (typeof value === 'object')
      for (const key in value) if (Array.isArray(value[key])) value[key] = this.parse(JSON.stringify(value[key]));
    return value;
  }
}

const columns = () => ({
  xs: new Coordinates(),
  ys: new Coordinates(),
  zs: new Coordinates(),
  details: new Texts(),
  notes: new Texts(),
  others: new Texts(),
});

export function writeLongLine(row: RowWriter, vertices: readonly Vertex[]): void {
  const { xs, ys, zs, details, notes, others } = columns();
  // Room that is never written takes no memory, but each buffer that is outgrown stays until a full collection.
  row.reserve(ROOM_PER_VERTEX * vertices.length);
  row.number(vertices.length);
  for (const { x, y, z, detail, note, ref, unplaced, join } of vertices) {
    const flags =
      (z === undefined ? 0 : HEIGHT) +
      (detail === undefined ? 0 : DETAIL) +
      (note === undefined ? 0 : NOTE) +
      (ref || unplaced || join ? OTHERS : 0);
    row.number(flags);
    xs.write(row, x);
    ys.write(row, y);
    if (z !== undefined) zs.write(row, z);
    if (flags & DETAIL) details.write(row, detail);
    if (flags & NOTE) notes.write(row, note);
    if (flags & OTHERS) others.write(row, { ref, unplaced, join });
  }
}

/** Whole literals, because an object that gains a member later takes more room. */
function vertexOf(x: number, y: number, z?: number, detail?: Json, note?: Json): Vertex {
  if (note !== undefined) {
    if (z === undefined) return detail === undefined ? { x, y, note } : { x, y, detail, note };
    return detail === undefined ? { x, y, z, note } : { x, y, z, detail, note };
  }
  if (z === undefined) return detail === undefined ? { x, y } : { x, y, detail };
  return detail === undefined ? { x, y, z } : { x, y, z, detail };
}

export function readLongLine(from: RowReader): Vertex[] {
  const { xs, ys, zs, details, notes, others } = columns();
  const shared = new SharedValues();
  const vertices = from.list<Vertex>();
  if (vertices.length >= HUGE_LINE) noteHugeLine();
  for (let i = 0; i < vertices.length; i++) {
    const flags = from.number();
    const vertex = vertexOf(
      xs.read(from),
      ys.read(from),
      flags & HEIGHT ? zs.read(from) : undefined,
      flags & DETAIL ? shared.parseSharingLists(details.read(from)) : undefined,
      flags & NOTE ? shared.parse(notes.read(from)) : undefined,
    );
    vertices[i] = flags & OTHERS ? Object.assign(vertex, JSON.parse(others.read(from))) : vertex;
  }
  return vertices;
}
