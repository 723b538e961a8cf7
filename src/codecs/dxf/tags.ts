import type { Position } from '../../model/geometry.js';
import { parseDecimal } from '../../model/number.js';
import { refused } from '../../model/problem.js';
import { decodeUnicode } from './escapes.js';
import type { TagList } from './tag-list.js';

/** From this code on, the tags of an entity belong to an embedded object. */
const EMBEDDED = 101;
export const XDATA = 1001;
const NONE: readonly Tags[] = [];

/**
 * One record of a drawing, such as an entity or a layer. A DXF file is a list of tags, each a numeric code on one line
 * and a value on the next, and code 0 starts a record. Values stay raw until they are asked for, and can be
 * asked for only until the next batch of records is read.
 */
export class Tags {
  /** The VERTEX records of a POLYLINE, or the ATTRIB records of an INSERT. */
  children = NONE;

  constructor(
    readonly type: string,
    /** The line of the type. Each further tag takes two lines. */
    readonly line: number,
    private readonly list: TagList,
    /** Where in the list its first tag is. */
    private readonly first: number,
    readonly length: number,
  ) {}

  codeAt(index: number): number {
    return this.list.codeAt(this.first + index);
  }

  /** The code of a value's first character, which is a line's end if the value is empty. */
  firstOf(index: number): number {
    return this.list.firstOf(this.first + index);
  }

  /** A value that is not decoded. */
  rawAt(index: number): string {
    return this.list.rawAt(this.first + index);
  }

  /** The index of the next tag with a code, or -1. */
  indexOf(code: number, from = 0): number {
    for (let i = from; i < this.length; i++) if (this.codeAt(i) === code) return i;
    return -1;
  }

  indexesOf(code: number): number[] {
    const indexes: number[] = [];
    for (let i = this.indexOf(code); i >= 0; i = this.indexOf(code, i + 1)) indexes.push(i);
    return indexes;
  }

  /** The index of the record's first own tag with a code, or -1. */
  find(code: number): number {
    for (let i = 0; i < this.length; i++) {
      const its = this.codeAt(i);
      if (its === code) return i;
      if (its === EMBEDDED) break;
    }
    return -1;
  }

  has(code: number): boolean {
    return this.find(code) >= 0;
  }

  /** A value with its escapes still in it. */
  textAt(index: number): string {
    return index < 0 ? '' : this.list.textAt(this.first + index);
  }

  text(code: number): string {
    return this.textAt(this.find(code));
  }

  /** The name of a layer, block, line type or attribute. */
  name(code: number): string {
    const text = decodeUnicode(this.text(code));
    return (text.includes('\0') ? text.replaceAll('\0', '') : text).trim();
  }

  numberAt(index: number): number {
    const plain = this.list.plainNumberAt(this.first + index);
    if (!Number.isNaN(plain)) return plain;
    // Some programs write numbers as the computer's language does, with a decimal comma.
    const value = parseDecimal(this.rawAt(index).replace(',', '.'));
    if (value !== undefined) return value;
    const params = { code: this.codeAt(index), found: this.textAt(index).trim().slice(0, 40) };
    throw refused('bad-number.dxf', params, { line: this.line + 2 * (index + 1) });
  }

  number(code: number, fallback = 0): number {
    const index = this.find(code);
    return index < 0 ? fallback : this.numberAt(index);
  }

  numbers(code: number): number[] {
    return this.indexesOf(code).map((index) => this.numberAt(index));
  }

  /** The position whose x has this code. Its y and z have the codes 10 and 20 higher. */
  point(code: number, z = 0): Required<Position> {
    const x = this.find(code);
    const y = this.find(code + 10);
    if (x >= 0 && y >= 0) return { x: this.numberAt(x), y: this.numberAt(y), z: this.number(code + 20, z) };
    const params = { entity: this.type, code: x < 0 ? code : code + 10 };
    throw refused('bad-geometry.dxf-missing', params, { line: this.line });
  }

  slice(start: number, end = this.length): Tags {
    return new Tags(this.type, this.line + 2 * start, this.list, this.first + start, end - start);
  }

  /** The runs of tags that each start with a code, such as the vertices of a polyline. */
  split(code: number): Tags[] {
    const runs: Tags[] = [];
    for (let start = this.indexOf(code); start >= 0; ) {
      const next = this.indexOf(code, start + 1);
      runs.push(this.slice(start, next < 0 ? undefined : next));
      start = next;
    }
    return runs;
  }

  /** The MTEXT inside an attribute of several lines. */
  embedded(): Tags | undefined {
    const start = this.indexOf(EMBEDDED);
    return start < 0 ? undefined : this.slice(start + 1);
  }
}
