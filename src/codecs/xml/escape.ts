import { error, type Place, type Problem } from '../../model/problem.js';
import { type Charset, WINDOWS_1250 } from '../text/charset.js';
import { misleads } from '../text/clues.js';
import { characterName, isXmlCharacter } from './values.js';

/** Both give raw text, one byte a character, for `Buffer.from(raw, 'latin1')`. */
export interface Escaper {
  /** For a value in double quotes. */
  attribute(value: string): string;
  text(value: string): string;
}

/** Anything but the printable ASCII that stands for itself. */
const SPECIAL = /[^ !#-%'-;=?-~]/;
const ENTITIES = new Map([
  ['&', '&amp;'],
  ['<', '&lt;'],
  ['>', '&gt;'],
  ['"', '&quot;'],
]);

export function unwritableCharacter(code: number, place: Place): Problem {
  return error('unwritable-character.xml', { character: characterName(code) }, place);
}

/** A character that XML cannot hold goes to `reject`, and is left out. */
export function escaperFor(charset: Charset, reject: (code: number) => void): Escaper {
  function spell(value: string, literal: string, asciiOnly: boolean): string {
    let raw = '';
    for (const character of value) {
      const code = character.codePointAt(0) as number;
      if (code >= 0x20 && code < 0x7f) raw += ENTITIES.get(character) ?? character;
      else if (!isXmlCharacter(code)) {
        if (!asciiOnly) reject(code);
      } else if (code < 0xa0) raw += literal.includes(character) ? character : `&#${code};`;
      else raw += (asciiOnly ? undefined : charset.encode(character)) ?? `&#${code};`;
    }
    return raw;
  }

  function escaped(value: string, literal: string): string {
    if (!SPECIAL.test(value)) return value;
    const raw = spell(value, literal, false);
    // A reader that doubts declarations, as ours does, must never have cause to doubt this one.
    return charset.name === WINDOWS_1250 && misleads(raw) ? spell(value, literal, true) : raw;
  }

  return { attribute: (value) => escaped(value, ''), text: (value) => escaped(value, '\t\n') };
}
