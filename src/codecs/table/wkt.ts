/** Well-known text, in the ISO form. The reader also takes any case, and heights that the type does not announce. */
import type { Position } from '../../model/geometry.js';
import { formatDecimal } from '../../model/number.js';
import { fault, type RecordFault } from './fault.js';
import { FIGURE_TYPES, type Figure, type FigureType, hasHeights, isRunType } from './figure.js';
import { checkedPosition } from './read-figure.js';
import type { Drop } from './simple.js';

const TYPE_OF_WORD = new Map(FIGURE_TYPES.map((type) => [type.toUpperCase(), type]));
const KEYWORD = new RegExp(`\\s*(${FIGURE_TYPES.join('|')})\\s*(ZM|Z|M)?(?![A-Z])`, 'iy');
const NUMBER = /\s*([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|nan)(?=[\s,)])/iy;
const [EMPTY, END] = [/\s*EMPTY/iy, /\s*$/y];
const DEEPEST = 32;

/** The type of a part that does not name its own. */
const USUAL_PART: Partial<Record<FigureType, FigureType>> = {
  Polygon: 'LineString',
  Triangle: 'LineString',
  MultiPoint: 'Point',
  MultiLineString: 'LineString',
  MultiPolygon: 'Polygon',
  CompoundCurve: 'LineString',
  CurvePolygon: 'LineString',
  MultiCurve: 'LineString',
  MultiSurface: 'Polygon',
  PolyhedralSurface: 'Polygon',
  TIN: 'Triangle',
};

function positionText({ x, y, z }: Position): string {
  return `${formatDecimal(x)} ${formatDecimal(y)}${z === undefined ? '' : ` ${formatDecimal(z)}`}`;
}

export function wktOf(figure: Figure): string {
  const tag = hasHeights(figure) ? ' Z' : '';
  const text = (part: Figure, usual?: FigureType): string => {
    const items =
      'parts' in part
        ? part.parts.map((inner) => text(inner, USUAL_PART[part.type]))
        : part.positions.map(positionText);
    return `${part.type === usual ? '' : `${part.type.toUpperCase()}${tag} `}(${items.join(',')})`;
  };
  return text(figure);
}

class WktReader {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly drop: Drop,
  ) {}

  whole(): Figure {
    const figure = this.figure(undefined, '', 0);
    if (!this.take(END)) throw this.unexpected();
    return figure;
  }

  /** @param outerTag Z, M or ZM, as the enclosing figure has it. */
  private figure(usual: FigureType | undefined, outerTag: string, depth: number): Figure {
    const [, word, tag = outerTag] = this.take(KEYWORD) ?? [];
    const type = word ? TYPE_OF_WORD.get(word.toUpperCase()) : usual;
    if (!type || depth > DEEPEST) throw this.unexpected();
    if (!isRunType(type)) return { type, parts: this.list(() => this.figure(USUAL_PART[type], tag, depth + 1)) };
    if (type !== 'Point') return { type, positions: this.list(() => this.position(tag)) };
    // The points of a MultiPoint may stand without brackets.
    if (!word && this.peek(NUMBER)) return { type, positions: [this.position(tag)] };
    const positions = this.list(() => this.position(tag));
    if (positions.length > 1) throw this.unexpected();
    return { type, positions };
  }

  private list<T>(item: () => T): T[] {
    if (!this.takeSign('(')) {
      if (this.take(EMPTY)) return [];
      throw this.unexpected();
    }
    const items = [item()];
    while (this.takeSign(',')) items.push(item());
    if (!this.takeSign(')')) throw this.unexpected();
    return items;
  }

  private position(tag: string): Position {
    const x = this.number();
    const y = this.number();
    const third = this.number();
    let count = third === undefined ? 2 : 3;
    while (this.number() !== undefined) count++;
    if (x === undefined || y === undefined || count > 4) throw this.unexpected();
    const thirdIsMeasure = count === 3 && tag.toUpperCase() === 'M';
    if (thirdIsMeasure || count === 4) this.drop('measures');
    return checkedPosition(x, y, thirdIsMeasure ? undefined : third);
  }

  private number(): number | undefined {
    const { text, at } = this;
    if (text[at] === ',' || text[at] === ')') return undefined;
    NUMBER.lastIndex = at;
    if (!NUMBER.test(text)) return undefined;
    this.at = NUMBER.lastIndex;
    return Number(text.slice(at, this.at));
  }

  private takeSign(sign: string): boolean {
    const { text } = this;
    let { at } = this;
    while (text[at] !== sign && text[at]?.trim() === '') at++;
    if (text[at] === sign) this.at = at + 1;
    return text[at] === sign;
  }

  private peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private unexpected(): RecordFault {
    if (this.peek(END)) return fault('bad-geometry.wkt-end', { length: this.text.length });
    return fault('bad-geometry.wkt', { found: this.text.slice(this.at, this.at + 30) });
  }
}

/** Undefined for a blank text. Throws a `RecordFault`. */
export function parseWkt(text: string, drop: Drop): Figure | undefined {
  return text.trim() === '' ? undefined : new WktReader(text, drop).whole();
}
