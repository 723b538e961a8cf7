import { isAsciiText } from '../text/charset.js';

// The patterns of XML 1.0, over raw text whose line endings are line feeds.
const SPACE = '[ \\t\\n]';
const NAME = '[A-Za-z_:\\x80-\\xff][\\w:.\\x80-\\xff-]*';
const PLAIN_NAME = '[A-Za-z_][\\w:.-]*';
const CONTROLS = '\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f';
const REFERENCE = '(?:amp|lt|gt|quot|apos|#\\d+|#x[\\da-fA-F]+);';

export const CONTROL = new RegExp(`[${CONTROLS}]`);
export const BAD_REFERENCE = new RegExp(`&(?!${REFERENCE})`);
export const END_TAG = new RegExp(`</(${NAME})${SPACE}*>`, 'y');
const TAG_NAME = new RegExp(NAME, 'y');
const TAG_END = new RegExp(`${SPACE}*/?>`, 'y');
/** A bare value is ASCII, so that typographic quotes are refused instead of becoming part of it. */
const BARE_VALUE = '[!#-&(-;?-~]+?(?=[ \\t\\n]|/?>)';
const ATTRIBUTE = new RegExp(`${SPACE}+(${NAME})${SPACE}*=${SPACE}*(?:"([^"<]*)"|'([^'<]*)'|(${BARE_VALUE}))`, 'y');

function characters(except: string): string {
  const run = `[^<&${except}${CONTROLS}]*`;
  return `${run}(?:&${REFERENCE}${run})*`;
}

/** The pattern for a record grows by this many levels at a time, since a deeper one takes longer to compile. */
export const PLAIN_DEPTH = 8;
export const GREATEST_PLAIN_DEPTH = 24;

function plainElement(level: number, depth: number): string {
  const text = characters('');
  const content = level < depth ? `${text}(?:${plainElement(level + 1, depth)}${text})*` : text;
  return `<(${PLAIN_NAME})(?:${SPACE}+${PLAIN_NAME}="${characters('"')}")*${SPACE}*(?:/>|>${content}</\\${level}>)`;
}

const patterns = new Map<number, RegExp>();

/** Checks a whole everyday record of up to so many levels in one native call, several times quicker than tag by tag. */
export function plainRecordPattern(depth: number): RegExp {
  if (!patterns.has(depth)) patterns.set(depth, new RegExp(plainElement(1, depth), 'y'));
  return patterns.get(depth) as RegExp;
}

export function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function tagNameAt(text: string, at: number): string | undefined {
  return matchAt(TAG_NAME, text, at + 1)?.[0];
}

export interface StartTag {
  readonly name: string;
  /** Raw names and values in turn. */
  readonly attributes: readonly string[];
  readonly end: number;
  readonly empty: boolean;
  /** Its names are ASCII. */
  readonly plain: boolean;
  /** The tag with quotes added, where it lacked some. */
  readonly quoted?: string;
}

/** Undefined where the tag is malformed or does not end within the text. */
export function startTagAt(text: string, at: number): StartTag | undefined {
  const name = tagNameAt(text, at);
  if (name === undefined) return undefined;
  const attributes: string[] = [];
  let end = at + 1 + name.length;
  let quoted = '';
  let copied = at;
  for (let match = matchAt(ATTRIBUTE, text, end); match; match = matchAt(ATTRIBUTE, text, end)) {
    const bare = match[4];
    attributes.push(match[1] as string, match[2] ?? match[3] ?? (bare as string));
    end += match[0].length;
    if (bare === undefined) continue;
    quoted += `${text.slice(copied, end - bare.length)}"${bare}"`;
    copied = end;
  }
  const close = matchAt(TAG_END, text, end)?.[0];
  if (close === undefined) return undefined;
  end += close.length;
  const plain = isAsciiText(name) && attributes.every((item, i) => i % 2 === 1 || isAsciiText(item));
  return {
    name,
    attributes,
    end,
    empty: close.endsWith('/>'),
    plain,
    quoted: quoted ? quoted + text.slice(copied, end) : undefined,
  };
}

/** Gives the lines of offsets that never decrease, in linear time even where the text is one long line. */
export class LineCounter {
  readonly #text: string;
  #line: number;
  #nextBreak: number;

  constructor(text: string, firstLine: number) {
    this.#text = text;
    this.#line = firstLine;
    this.#nextBreak = text.indexOf('\n');
  }

  at(offset: number): number {
    while (this.#nextBreak >= 0 && this.#nextBreak < offset) {
      this.#line++;
      this.#nextBreak = this.#text.indexOf('\n', this.#nextBreak + 1);
    }
    return this.#line;
  }
}
