import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { ReadOptions, Source } from '../../model/codec.js';
import { once } from '../text/bytes.js';
import { encodingName, isAsciiText, WINDOWS_1250 } from '../text/charset.js';
import { headText, signatureOf } from '../text/head.js';
import { openText, type TextFile } from '../text/open.js';
import { isAllUtf8, survey } from '../text/survey.js';
import { withLineFeeds } from './sniff.js';

/** From AutoCAD 2007 on, text is UTF-8 whatever code page the header names. */
const FIRST_UTF_8_VERSION = 'AC1021';
/** Japanese, Chinese and Korean. A line break is never part of their characters, so their lines are cut like any others. */
const DOUBLE_BYTE = /^cp(?:932|936|949|950)$/;
const GDAL_CODE_PAGE = 'windows-1252';

function declaredIn(head: string): string | undefined {
  const variable = (name: string): string | undefined =>
    new RegExp(`\\$${name}[ \\t\\r]*\\n *\\d+[ \\t\\r]*\\n(.*)`, 'i').exec(head)?.[1]?.trim();
  if ((variable('ACADVER') ?? '').toUpperCase() >= FIRST_UTF_8_VERSION) return 'utf-8';
  const page = variable('DWGCODEPAGE')?.replace(/^(?:dos|ansi_(?=\d{3}$))/i, 'cp');
  return page?.toLowerCase() === 'undefined' ? undefined : page;
}

/** Decodes each value of a drawing that no single-byte code page covers. Undefined for any other drawing. */
async function specialDecoder(source: Source, name: string): Promise<((bytes: Buffer) => string) | undefined> {
  if (DOUBLE_BYTE.test(name)) {
    return (await isAllUtf8(source.chunks(true))) ? undefined : (bytes) => iconv.decode(bytes, name);
  }
  if (encodingName(name) !== GDAL_CODE_PAGE) return undefined;
  // GDAL writes its texts in the code page that it declares, but the names of layers in UTF-8.
  const { notUtf8, surelyUtf8 } = await once(source, 'survey', () => survey(source.chunks(true)));
  if (notUtf8.count === 0 || surelyUtf8.count === 0) return undefined;
  return (bytes) => (isUtf8(bytes) ? bytes.toString() : iconv.decode(bytes, GDAL_CODE_PAGE));
}

/** @param head The start of the file. Some programs name the code page late in a long header. */
export async function openDrawing(source: Source, head: Buffer, options: ReadOptions): Promise<TextFile> {
  const name = declaredIn(withLineFeeds(headText(head)));
  const special = name && options.encoding === undefined && !signatureOf(head) && (await specialDecoder(source, name));
  if (!name || !special) {
    return openText(source, { declared: () => name, implied: WINDOWS_1250, usual: WINDOWS_1250 }, options);
  }
  const encoding = encodingName(name) ?? name;
  const decode = (raw: string): string => (isAsciiText(raw) ? raw : special(Buffer.from(raw, 'latin1')));
  const charset = { name: encoding, decode, encode: () => undefined };
  return { encoding, charset, chunks: (borrowed) => source.chunks(borrowed) };
}
