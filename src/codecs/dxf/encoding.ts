import iconv from 'iconv-lite';
import type { ReadOptions, Source } from '../../model/codec.js';
import { isAsciiText, WINDOWS_1250 } from '../text/charset.js';
import { headText } from '../text/head.js';
import { openText, type TextFile } from '../text/open.js';
import { isAllUtf8 } from '../text/survey.js';
import { withLineFeeds } from './sniff.js';

/** From AutoCAD 2007 on, text is UTF-8 whatever code page the header names. */
const FIRST_UTF_8_VERSION = 'AC1021';
/** Japanese, Chinese and Korean. A line break is never part of their characters, so their lines are cut like any others. */
const DOUBLE_BYTE = /^cp(?:932|936|949|950)$/;

function declaredIn(head: string): string | undefined {
  const variable = (name: string): string | undefined =>
    new RegExp(`\\$${name}[ \\t\\r]*\\n *\\d+[ \\t\\r]*\\n(.*)`, 'i').exec(head)?.[1]?.trim();
  if ((variable('ACADVER') ?? '').toUpperCase() >= FIRST_UTF_8_VERSION) return 'utf-8';
  const page = variable('DWGCODEPAGE')?.replace(/^(?:dos|ansi_(?=\d{3}$))/i, 'cp');
  return page?.toLowerCase() === 'undefined' ? undefined : page;
}

/** @param head The start of the file. Some programs name the code page late in a long header. */
export async function openDrawing(source: Source, head: Buffer, options: ReadOptions): Promise<TextFile> {
  const name = declaredIn(withLineFeeds(headText(head)));
  if (name && DOUBLE_BYTE.test(name) && options.encoding === undefined && !(await isAllUtf8(source.chunks(true)))) {
    const decode = (raw: string): string => (isAsciiText(raw) ? raw : iconv.decode(Buffer.from(raw, 'latin1'), name));
    return {
      encoding: name,
      charset: { name, decode, encode: () => undefined },
      chunks: (lent) => source.chunks(lent),
    };
  }
  return openText(source, { declared: () => name, implied: WINDOWS_1250, usual: WINDOWS_1250 }, options);
}
