import type { Box } from '../../model/geometry.js';
import type { Sketch } from './sketch.js';

const PAGE = 2 ** 16;
const [STRIPPABLE, CONTENT_ONLY] = [1, 2];
/** Stands for a number that is absent. Hashes and lengths are never negative. */
const ABSENT = -1;

type Texts = Pick<Sketch, 'keyValue' | 'anonymousLinks' | 'content'>;

/** Stores sketches by number in typed arrays, which take far less memory than objects. */
export class Sketches {
  readonly keys: string[] = [];
  private readonly kinds = new Map<string, number>();
  private readonly kindNames: string[] = [];
  private readonly pages: Float64Array[] = [];
  private readonly starts: number[] = [];
  /** The members that are not numbers, for the few sketches that have any. */
  private readonly texts = new Map<number, Texts>();
  private used = 0;

  add(sketch: Sketch): number {
    const { key, kind, keyValue, anonymousLinks, content, label, place, box, fields, sample } = sketch;
    if (!this.kinds.has(kind)) this.kinds.set(kind, this.kindNames.push(kind) - 1);
    const numbers = [
      this.kinds.get(kind) as number,
      (sketch.strippable ? STRIPPABLE : 0) + (sketch.contentOnly ? CONTENT_ONLY : 0),
      typeof content === 'number' ? content : ABSENT,
      label ?? ABSENT,
      place ?? ABSENT,
    ].concat(...[box, fields, sample].map((list) => (list ? [list.length].concat(list) : ABSENT)));
    let page = this.pages.at(-1);
    if (!page || this.used + numbers.length > PAGE) {
      page = new Float64Array(Math.max(PAGE, numbers.length));
      this.pages.push(page);
      this.used = 0;
    }
    page.set(numbers, this.used);
    this.starts.push((this.pages.length - 1) * PAGE + this.used);
    this.used += numbers.length;
    if (keyValue !== undefined || anonymousLinks || typeof content === 'string')
      this.texts.set(this.keys.length, { keyValue, anonymousLinks, content });
    return this.keys.push(key) - 1;
  }

  get(number: number): Sketch {
    const start = this.starts[number] as number;
    const page = this.pages[Math.floor(start / PAGE)] as Float64Array;
    let at = start % PAGE;
    const next = (): number => page[at++] as number;
    const optional = (): number | undefined => (next() === ABSENT ? undefined : page[at - 1]);
    const list = (): number[] | undefined => {
      const length = next();
      if (length === ABSENT) return undefined;
      const items = new Array<number>(length);
      for (let i = 0; i < length; i++) items[i] = next();
      return items;
    };
    const [kind, flags, content] = [this.kindNames[next()] as string, next(), next()];
    const texts = this.texts.get(number);
    return {
      key: this.keys[number] as string,
      kind,
      strippable: (flags & STRIPPABLE) !== 0,
      contentOnly: (flags & CONTENT_ONLY) !== 0,
      keyValue: texts?.keyValue,
      anonymousLinks: texts?.anonymousLinks,
      content: texts?.content ?? content,
      label: optional(),
      place: optional(),
      box: list() as Box | undefined,
      fields: list() as number[],
      sample: list(),
    };
  }
}
