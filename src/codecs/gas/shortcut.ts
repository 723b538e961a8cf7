import type { Entry, RecordFilter } from '../../model/codec.js';
import type { Charset } from '../text/charset.js';
import { Scanner } from '../xml/scanner.js';
import type { Window } from '../xml/window.js';
import { everydayFeature, everydayMark } from './read-everyday.js';

/** Where the next `</f>` ends. Searching for the rare letter is several times quicker than for the bracket. */
function recordEnd(text: string, from: number): number | undefined {
  for (let at = text.indexOf('f>', from); at >= 0; at = text.indexOf('f>', at + 2)) {
    if (text.charCodeAt(at - 1) === 0x2f && text.charCodeAt(at - 2) === 0x3c) return at + 2;
  }
  return undefined;
}

/**
 * Takes runs of records: it passes over those that the record filter knows, and reads the everyday ones.
 * A record's end is guessed, so a record filter that has not seen its bytes as a whole record must have that checked.
 */
export class GasShortcut {
  readonly #scanner: Scanner;
  #bytes: Uint8Array | undefined;
  /** How far the window has been searched. Guessing anew within that would make a bad file quadratic. */
  #guessed = 0;

  constructor(charset: Charset) {
    this.#scanner = new Scanner(charset);
  }

  take(window: Window, kind: string, filter: RecordFilter | undefined): Entry[] {
    const scanner = this.#scanner;
    const { bytes, text } = window;
    const { buffer, byteOffset } = bytes;
    if (bytes !== this.#bytes) [this.#bytes, this.#guessed] = [bytes, 0];
    const entries: Entry[] = [];
    for (scanner.enter(window); scanner.at >= this.#guessed; window.at = scanner.at) {
      scanner.space();
      const start = scanner.at;
      const mark = everydayMark(scanner);
      if (mark === undefined) break;
      let digest: Entry['digest'];
      if (filter) {
        const end = recordEnd(text, scanner.at);
        this.#guessed = end ?? text.length;
        if (end === undefined) break;
        digest = filter(new Uint8Array(buffer, byteOffset + start, end - start));
        if (digest === undefined) {
          scanner.at = end;
          continue;
        }
      }
      const feature = everydayFeature(scanner, kind);
      if (!feature) break;
      const line = window.lineAt(start);
      if (filter) entries.push({ feature, mark: mark ?? undefined, line, digest });
      else entries.push(mark ? { feature, mark, line } : { feature, line });
    }
    return entries;
  }
}
