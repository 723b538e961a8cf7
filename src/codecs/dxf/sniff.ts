import { headText } from '../text/head.js';

/** The drawing formats that we recognise only in order to say what to do with them. */
export type OtherDrawing = 'DWG' | 'DGN' | 'binary DXF';

const START = /^\s*(?:999[ \t\r]*\n.*\r*\n\s*)*0+[ \t\r]*\n\s*SECTION\s/i;
const END = /\n\s*0+[ \t\r]*\n\s*EOF[\s\cZ]*$/i;

/** A MicroStation V7 file starts with its settings element, which has one of two forms: 2D or 3D. */
const DGN_7 = ['0809fe02', 'c809fe02'];
/** V8 is a compound file, like old Office documents. The names of its streams tell it apart. */
const COMPOUND_FILE = 'd0cf11e0';
const DGN_8_STREAM = Buffer.from('Dgn~', 'utf16le');

/** Old Macintosh programs end their lines with a carriage return alone. */
export const lineEndOf = (text: string): string => (text.includes('\r') && !text.includes('\n') ? '\r' : '\n');
export const withLineFeeds = (text: string): string => text.replaceAll(lineEndOf(text), '\n');

export function otherDrawing(bytes: Buffer): OtherDrawing | undefined {
  const [text, magic] = [bytes.toString('latin1', 0, 18), bytes.toString('hex', 0, 4)];
  if (text === 'AutoCAD Binary DXF') return 'binary DXF';
  if (/^AC(?:10\d\d|[12]\.\d)/.test(text)) return 'DWG';
  return DGN_7.includes(magic) || (magic === COMPOUND_FILE && bytes.includes(DGN_8_STREAM)) ? 'DGN' : undefined;
}

export function sniffDxf(head: string, bytes: Buffer): boolean {
  return START.test(withLineFeeds(head)) || otherDrawing(bytes) !== undefined;
}

export function endsDxf(tail: Buffer): boolean {
  return END.test(withLineFeeds(headText(tail).slice(-1024)));
}
