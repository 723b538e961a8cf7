import type { Digest, RecordFilter, RecordFilters } from '../../model/codec.js';
import type { Charset } from '../text/charset.js';
import type { XmlElement, XmlRecord } from '../xml/element.js';
import { cachedByName } from '../xml/names.js';
import { bytesOf } from '../xml/record-bytes.js';
import type { Tree } from '../xml/tree.js';
import type { Declarations } from './headers.js';
import { type Stretch, stretchOf } from './identity.js';
import { kindOf, type Survey } from './survey.js';
import { FLAG } from './vocabulary.js';

/*
 * A stream that is skipped still has an ID that no other may take, and the next stream is checked against it. So a few
 * facts are guessed from its raw text. The guess need not be right for every spelling: a stream gets a digest only if
 * parsing it has confirmed the guess, and only a stream whose digest is known is ever skipped.
 */

/** What the streams after a stream need to know of it. */
export interface Outline {
  readonly stretch: Stretch;
  readonly metres: number;
  readonly hasFlags: boolean;
}

/** What a run passes down to its streams. */
export interface RunContext {
  readonly element: XmlElement;
  name?: string;
  header?: Tree;
  declared?: Declarations;
  /** The flag in force. */
  flag?: XmlElement;
}

const METRE = /<r[\s/>]/g;

/** Finds `wgs.mb` as the attribute `mb` of the element `wgs`. */
const patternOf = cachedByName((property) => new RegExp(`<${property.replace('.', '(?:\\s[^>]*?)??\\s')}="([^"]*)"`));

export function sameOutline(a: Outline, b: Outline): boolean {
  const [one, other] = [a.stretch, b.stretch];
  const isSameStretch = one.line === other.line && one.from === other.from && one.to === other.to;
  return isSameStretch && a.metres === b.metres && a.hasFlags === b.hasFlags;
}

/** Asks the hub's filter about a stream, by everything that its feature and its checks depend on. */
export class StreamFilter {
  #current: { readonly run: RunContext; readonly flag?: XmlElement; readonly filter: RecordFilter } | undefined;
  readonly #filters: RecordFilters;
  readonly #survey: Survey;
  readonly #charset: Charset;
  readonly #edition: number | undefined;

  /** @param edition The hub notes it for each feature that it reads, so the streams of a new edition are all read. */
  constructor(filters: RecordFilters, survey: Survey, charset: Charset, edition: number | undefined) {
    [this.#filters, this.#survey, this.#charset, this.#edition] = [filters, survey, charset, edition];
  }

  guess({ raw }: XmlRecord): Outline {
    let metres = 0;
    while (METRE.test(raw)) metres++;
    const get = (property: string): string | undefined => {
      const value = patternOf(property).exec(raw)?.[1];
      return value && this.#charset.decode(value);
    };
    return { stretch: stretchOf(this.#survey, get, metres), metres, hasFlags: raw.includes(FLAG) };
  }

  /** Undefined if the stream is to be skipped. It must not be the first of its run. */
  digestOf({ raw }: XmlRecord, run: RunContext): Digest | undefined {
    const { element, name, header, declared, flag } = run;
    if (this.#current?.run !== run || this.#current.flag !== flag) {
      const file = [this.#charset.name, kindOf(this.#survey), this.#edition];
      const context = JSON.stringify([file, element.attributes, name, header, declared, flag?.attributes, flag?.text]);
      this.#current = { run, flag, filter: this.#filters(`sost\0${context}`) };
    }
    return this.#current.filter(bytesOf(raw));
  }
}
