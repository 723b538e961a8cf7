import type { Position } from '../../model/geometry.js';
import { parseDecimal } from '../../model/number.js';
import { refused } from '../../model/problem.js';
import { type Charset, detach } from '../text/charset.js';
import { decodeUnicode } from './escapes.js';

/** From this code on, the tags of an entity belong to an embedded object. */
const EMBEDDED = 101;
export const XDATA = 1001;

/**
 * One record of a drawing, such as an entity or a layer. A DXF file is a list of tags, each a numeric code on one line
 * and a value on the next, and code 0 starts a record. Values stay raw until they are asked for.
 */
export class Tags {
  readonly codes: number[] = [];
  readonly values: string[] = [];
  /** The VERTEX records of a POLYLINE, or the ATTRIB records of an INSERT. */
  readonly children: Tags[] = [];

  constructor(
    readonly type: string,
    /** The line of the type. Each further tag takes two lines. */
    readonly line: number,
    private readonly charset: Charset,
  ) {}

  /** The index of the record's first own tag with a code, or -1. */
  find(code: number): number {
    for (let i = 0; i < this.codes.length; i++) {
      if (this.codes[i] === code) return i;
      if (this.codes[i] === EMBEDDED) break;
    }
    return -1;
  }

  has(code: number): boolean {
    return this.find(code) >= 0;
  }

  /** A value with its escapes still in it. */
  textAt(index: number): string {
    return detach(this.charset.decode(this.values[index] ?? ''));
  }

  text(code: number): string {
    return this.textAt(this.find(code));
  }

  /** The name of a layer, block, line type or attribute. */
  name(code: number): string {
    return decodeUnicode(this.text(code)).replaceAll('\0', '').trim();
  }

  numberAt(index: number): number {
    // Some programs write numbers as the computer's language does, with a decimal comma.
    const value = parseDecimal((this.values[index] as string).replace(',', '.'));
    if (value !== undefined) return value;
    const params = { code: this.codes[index] as number, found: this.textAt(index).trim().slice(0, 40) };
    throw refused('bad-number.dxf', params, { line: this.line + 2 * (index + 1) });
  }

  number(code: number, fallback = 0): number {
    const index = this.find(code);
    return index < 0 ? fallback : this.numberAt(index);
  }

  numbers(code: number): number[] {
    return this.codes.flatMap((its, i) => (its === code ? [this.numberAt(i)] : []));
  }

  /** The position whose x has this code. Its y and z have the codes 10 and 20 higher. */
  point(code: number, z = 0): Required<Position> {
    const missing = [code, code + 10].find((each) => !this.has(each));
    if (missing) throw refused('bad-geometry.dxf-missing', { entity: this.type, code: missing }, { line: this.line });
    return { x: this.number(code), y: this.number(code + 10), z: this.number(code + 20, z) };
  }

  slice(start: number, end = this.codes.length): Tags {
    const part = new Tags(this.type, this.line + 2 * start, this.charset);
    for (let i = start; i < end; i++) {
      part.codes.push(this.codes[i] as number);
      part.values.push(this.values[i] as string);
    }
    return part;
  }

  /** The runs of tags that each start with a code, such as the vertices of a polyline. */
  split(code: number): Tags[] {
    const starts = this.codes.flatMap((its, i) => (its === code ? [i] : []));
    return starts.map((start, i) => this.slice(start, starts[i + 1]));
  }

  /** The MTEXT inside an attribute of several lines. */
  embedded(): Tags | undefined {
    const start = this.codes.indexOf(EMBEDDED);
    return start < 0 ? undefined : this.slice(start + 1);
  }
}
