import { createRequire } from 'node:module';
import { charsetOf, ISO_8859_2, isAsciiText } from '../text/charset.js';

const require = createRequire(import.meta.url);
/** Its tables are large, and seldom needed. */
const anyAscii = (text: string): string => (require('any-ascii') as typeof import('any-ascii')).default(text);

export const ISO = charsetOf(ISO_8859_2);

const UPPER_HALF = ISO.decode(String.fromCharCode(...Array.from({ length: 96 }, (_, i) => 0xa0 + i)));

/** §32, as the inside of a character class. */
export const ALPHABET = `\\t\\x20-\\x7f${UPPER_HALF}`;

const FOREIGN = new RegExp(`[^${ALPHABET}]`, 'u');
const EVERY_FOREIGN = new RegExp(`\\r\\n|[^${ALPHABET}]`, 'gu');

const BYTES = new Uint8Array(0x10000);
for (let byte = 0; byte < 256; byte++) BYTES[ISO.decode(String.fromCharCode(byte)).charCodeAt(0)] = byte;

/** One byte for each UTF-16 unit. What the alphabet lacks becomes 0, and not a "?" that a checksum could accept. */
export function isoBytes(text: string): Buffer {
  if (isAsciiText(text)) return Buffer.from(text, 'latin1');
  const bytes = Buffer.allocUnsafe(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = BYTES[text.charCodeAt(i)] as number;
  return bytes;
}

/** The first character that a SWING line cannot hold. */
export function foreignCharacter(text: string): string | undefined {
  return FOREIGN.exec(text)?.[0];
}

export function codePointOf(character: string): string {
  return (character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0');
}

export function transliterate(text: string): string {
  if (!FOREIGN.test(text)) return text;
  // Composing first keeps the Polish letters that came as a base and an accent.
  return text
    .normalize('NFC')
    .replace(EVERY_FOREIGN, (character) =>
      /[\p{Cc}\p{Z}]/u.test(character) ? ' ' : anyAscii(character).replace(EVERY_FOREIGN, ' '),
    );
}
