import type { Entry } from '../../model/codec.js';
import type { Lexicon } from './values.js';
import type { Window } from './window.js';

export interface XmlElement {
  readonly name: string;
  /** Names and values in turn. A flat list is quick to make, and no name becomes an object key. */
  readonly attributes: readonly string[];
  readonly children: readonly XmlElement[];
  /**
   * The element's own text, joined; empty where there is only white space between children.
   * It may be a slice of a whole chunk of the file, so `detach` what is kept.
   */
  readonly text: string;
  readonly line: number;
}

/** One whole element, well nested and not yet parsed. */
export interface XmlRecord {
  readonly type: 'record';
  readonly name: string;
  /** One byte a character, with line feeds for line endings and with every value quoted. */
  readonly raw: string;
  readonly line: number;
  /** It holds only elements with ASCII names, attributes and text. */
  readonly plain: boolean;
}

export interface XmlOpen {
  readonly type: 'open';
  readonly name: string;
  readonly attributes: readonly string[];
  readonly line: number;
}

/** A format's tuned path. It takes the whole records that it can from the window, and moves the offset past them. */
export type Shortcut = (window: Window) => Entry[];

export type XmlEvent =
  | XmlRecord
  | XmlOpen
  | { readonly type: 'entries'; readonly entries: readonly Entry[] }
  | { readonly type: 'close'; readonly name: string; readonly line: number }
  | { readonly type: 'comment' | 'text'; readonly text: string; readonly line: number };

export interface Dialect {
  /** Whether an element is cut out whole. The others are the envelope. */
  isRecord(name: string, parents: readonly string[]): boolean;
  /** Folds names to lower case, and takes attribute values without quotes. */
  readonly lenient: boolean;
  /** The shortcut for the children of an element of the envelope. */
  shortcut?(parent: XmlOpen, depth: number, lexicon: Lexicon): Shortcut | undefined;
}

export function attributeOf({ attributes }: Pick<XmlElement, 'attributes'>, name: string): string | undefined {
  for (let i = 0; i < attributes.length; i += 2) if (attributes[i] === name) return attributes[i + 1];
  return undefined;
}

export function isBlank(text: string): boolean {
  return text === '' || !/[^ \t\n]/.test(text);
}
