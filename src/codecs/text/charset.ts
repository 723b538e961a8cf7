import iconv from 'iconv-lite';

/**
 * An encoding that leaves ASCII as it is. "Raw" text holds one byte in each character, as latin1 gives it: that
 * costs nothing to make, and only the parts that are not ASCII need decoding.
 */
export interface Charset {
  readonly name: string;
  decode(raw: string): string;
  /** The raw form of one character, or undefined where the encoding lacks it. */
  encode(character: string): string | undefined;
}

export const WINDOWS_1250 = 'windows-1250';
export const ISO_8859_2 = 'iso-8859-2';

const REPLACEMENT = '\ufffd';
const NOT_ASCII = /[\u0080-\uffff]/;
const MOST_ARGUMENTS = 4096;

export function isAsciiText(text: string): boolean {
  return !NOT_ASCII.test(text);
}

const ALIASES: readonly (readonly [RegExp, string])[] = [
  [/^(?:utf8(?:bom|sig)?|cp65001)$/, 'utf-8'],
  [/^(?:utf16|ucs2|unicode)(?:le|be)?$/, 'utf-16'],
  [/^(?:us)?ascii$/, 'us-ascii'],
  [/^(?:x?cp|win(?:dows)?(?:cp)?|ms|ansi|eemswin)?(125\d)$/, 'windows-$1'],
  [/^(?:cp|ibm|oem|dos|pc)?(437|8[56]\d)$/, 'cp$1'],
  [/^(?:kamenick[a-z]*|keybcs2|(?:cp|oem)?895)$/, 'kamenicky'],
  [/^(?:mazovia|(?:cp|oem)?(?:620|667))$/, 'mazovia'],
  [/^(?:iso)?8859p?(\d{1,2})$/, 'iso-8859-$1'],
  [/^(?:iso)?l(?:atin)?([12])$/, 'iso-8859-$1'],
];

const spelling = (label: string): string =>
  label
    .toLowerCase()
    .replace(/:\d{4}\s*$/, '')
    .replace(/[^a-z0-9]/g, '');

/** The usual name for what a file or a user calls an encoding. Undefined where we cannot read that encoding. */
export function encodingName(label: string): string | undefined {
  const key = spelling(label);
  const alias = ALIASES.find(([pattern]) => pattern.test(key));
  const name = alias ? key.replace(alias[0], alias[1]) : key;
  return name === 'utf-8' || name === 'utf-16' || tableOf(name) ? name : undefined;
}

/** Two national code pages of DOS, which iconv-lite lacks. They are code page 437 with these from byte 0x80 on. */
const DOS_VARIANTS = new Map([
  ['kamenicky', 'ČüéďäĎŤčěĚĹÍľĺÄÁÉžŽôöÓůÚýÖÜŠĽÝŘťáíóúňŇŮÔšřŕŔ¼§'],
  ['mazovia', 'ÇüéâäàąçêëèïîćÄĄĘęłôöĆûùŚÖÜ¢Ł¥śƒŹŻóÓńŃźż'],
]);

/** The 256 characters of a single-byte code page, with U+FFFD for the bytes that it leaves undefined. */
function tableOf(name: string): string | undefined {
  const letters = DOS_VARIANTS.get(name);
  const base = letters && tableOf('cp437');
  if (base) return base.slice(0, 0x80) + letters + base.slice(0x80 + letters.length);
  // iconv-lite looks names up in a plain object, and also offers transforms such as base64.
  if (name in Object.prototype || !iconv.encodingExists(name)) return undefined;
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const table = iconv.decode(bytes, name);
  const single = table.length === 256 && iconv.encode('\u4e00', name).length === 1;
  return single && table.startsWith(bytes.toString('latin1', 0, 128)) ? table : undefined;
}

function codePage(name: string): Charset {
  const table = tableOf(name);
  if (!table) throw new RangeError(`${name} is no single-byte code page`);
  const bytes = new Map([...table].map((character, byte) => [character, String.fromCharCode(byte)]));
  bytes.delete(REPLACEMENT);
  const codes = Uint16Array.from(table, (character) => character.charCodeAt(0));
  return {
    name,
    decode(raw) {
      if (isAsciiText(raw)) return raw;
      let text = '';
      for (let start = 0; start < raw.length; start += MOST_ARGUMENTS) {
        const units = new Array<number>(Math.min(MOST_ARGUMENTS, raw.length - start));
        for (let i = 0; i < units.length; i++) units[i] = codes[raw.charCodeAt(start + i)] as number;
        text += String.fromCharCode(...units);
      }
      return text;
    },
    encode: (character) => bytes.get(character),
  };
}

export const UTF_8: Charset = {
  name: 'utf-8',
  decode: (raw) => (isAsciiText(raw) ? raw : Buffer.from(raw, 'latin1').toString('utf8')),
  encode: (character) => (/\p{Cs}/u.test(character) ? undefined : Buffer.from(character, 'utf8').toString('latin1')),
};

const charsets = new Map([[UTF_8.name, UTF_8]]);

/** Takes a name from `encodingName`, other than UTF-16. */
export function charsetOf(name: string): Charset {
  const charset = charsets.get(name) ?? codePage(name);
  charsets.set(name, charset);
  return charset;
}

/** ISO-8859-2, with the signs of windows-1250 for the bytes 0x80 to 0x9F, where it has only control codes. */
export function isoWithStrays(): Charset {
  const [iso, windows] = [charsetOf(ISO_8859_2), charsetOf(WINDOWS_1250)];
  const sign = (byte: string): string => (definesByte(windows, byte.charCodeAt(0)) ? windows.decode(byte) : byte);
  return { ...iso, decode: (raw) => iso.decode(raw).replace(/[\x80-\x9f]/g, sign) };
}

export function definesByte(charset: Charset, byte: number): boolean {
  return charset.decode(String.fromCharCode(byte)) !== REPLACEMENT;
}

/** V8 keeps the whole parent alive behind a slice of 13 characters or more. This gives a copy that stands alone. */
export function detach(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}
