/** How TEXT, ATTRIB and MTEXT spell special characters. */
import { charsetOf, isAsciiText, WINDOWS_1250 } from '../text/charset.js';
import { misleads } from '../text/clues.js';

const UNICODE = /\\U\+([0-9a-f]{4})/gi;
const SIGNS: Readonly<Record<string, string>> = { c: 'Ø', d: '°', p: '±', '%': '%', k: '', o: '', u: '' };
const TEXT_CODES = /\\U\+[0-9a-f]{4}|%%(?:[cdpkou%]|\d{3})|\^[ @-_]/gi;
const MTEXT_CODES = new RegExp(`${TEXT_CODES.source}|\\\\[\\s\\S]|[{}]`, 'gi');
/** Formatting with an argument: alignment, colour, font, height, slant, spacing, width and paragraph. */
const WITH_ARGUMENT = 'ACcFfHQTWpS';
const LONGEST_ARGUMENT = 1000;
/** `\~` is a space that does not break, but GDAL writes every space so. */
const MTEXT_SIGNS = new Map([...[...'PNX'].map((code) => [code, '\n'] as const), ['~', ' ']]);

const unit = (hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
const escaped = (character: string): string =>
  `\\U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;

/** Decodes only `\U+XXXX`, which may stand in any string. */
export function decodeUnicode(text: string): string {
  return text.includes('\\') ? text.replace(UNICODE, (_, hex: string) => unit(hex)) : text;
}

function decodeCode(code: string): string {
  if (code[0] === '\\') return unit(code.slice(3));
  if (code[0] === '%') return SIGNS[code.slice(2).toLowerCase()] ?? String.fromCharCode(Number(code.slice(2)));
  if (code === '^ ') return '^';
  return /[a-z]/.test(code) ? code : String.fromCharCode(code.charCodeAt(1) - 64);
}

export function decodeText(text: string): string {
  return text.replace(TEXT_CODES, decodeCode);
}

/** The plain text of an MTEXT: its formatting is dropped, and a stacked fraction becomes `a/b`. */
export function decodeMText(text: string): string {
  let plain = '';
  let from = 0;
  for (const { 0: code, index } of text.matchAll(MTEXT_CODES)) {
    if (index < from) continue;
    plain += text.slice(from, index);
    from = index + code.length;
    if (code.length === 1) continue;
    const letter = code[1] as string;
    const length = WITH_ARGUMENT.includes(letter) ? text.slice(from, from + LONGEST_ARGUMENT).indexOf(';') : -1;
    if (code[0] !== '\\' || code.length > 2) plain += decodeCode(code);
    else if (length >= 0) {
      if (letter === 'S') plain += decodeUnicode(text.slice(from, from + length)).replace(/\^ ?|#/, '/');
      from += length + 1;
    } else if ('\\{}'.includes(letter)) plain += letter;
    else if (!'LlOoKk'.includes(letter)) plain += MTEXT_SIGNS.get(letter) ?? code;
  }
  return plain + text.slice(from);
}

function encodeCharacter(character: string): string {
  if (character === '^') return '^ ';
  if (character === '%') return '%%%';
  return character < ' ' ? `^${String.fromCharCode(character.charCodeAt(0) + 64)}` : escaped(character);
}

export function encodeText(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}^]|%(?=%)|(?<=%)%|\\(?=[UuMm]\+)/gu, encodeCharacter);
}

export function encodeMText(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}^\\{}]|%(?=%)|(?<=%)%/gu, (character) => {
    if (character === '\n') return '\\P';
    return '\\{}'.includes(character) ? `\\${character}` : encodeCharacter(character);
  });
}

/** One value may have 255 bytes. This leaves room for a few more. */
const LONGEST_VALUE = 240;
/** What a character takes once a program has saved it as `\U+XXXX`. */
const ESCAPE_LENGTH = 7;

/** Cuts a text into values that fit, in whatever code page the drawing is saved later. */
export function inPieces(text: string): string[] {
  if (text.length * ESCAPE_LENGTH <= LONGEST_VALUE) return [text];
  const pieces = [''];
  let size = 0;
  for (const character of text) {
    const cost = character < '\x80' ? 1 : character.length * ESCAPE_LENGTH;
    size += cost;
    if (size > LONGEST_VALUE) {
      pieces.push('');
      size = cost;
    }
    pieces[pieces.length - 1] += character;
  }
  return pieces;
}

const NOT_ASCII = /[\u0080-\uffff]/g;

/** The bytes of whole lines in windows-1250. A character that it lacks becomes `\U+XXXX`. */
export function inCodePage(text: string): Buffer {
  const { encode } = charsetOf(WINDOWS_1250);
  const spell = (line: string): string => {
    const raw = line.replace(NOT_ASCII, (character) => encode(character) ?? escaped(character));
    // Bytes that would pass for another encoding are escaped too.
    return misleads(raw) ? line.replace(NOT_ASCII, escaped) : raw;
  };
  const lines = isAsciiText(text) ? [text] : text.split('\n').map((line) => (isAsciiText(line) ? line : spell(line)));
  return Buffer.from(lines.join('\n'), 'latin1');
}

/** A TEXT has one short line. And it must do without `\U+XXXX`, which GDAL decodes only in an MTEXT. */
export function needsMText(text: string): boolean {
  const spelled = encodeText(text);
  return text.includes('\n') || inPieces(spelled).length > 1 || inCodePage(spelled).includes('\\U+');
}
