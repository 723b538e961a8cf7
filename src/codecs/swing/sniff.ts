import { headText } from '../text/head.js';

export function sniffSwing(head: string): boolean {
  return /^(?:[ \t]*C;[^\r\n]*[\r\n]|[ \t\r\n])*?(?:SWING|SWDE)\.w\.\d/.test(head.slice(0, 4096));
}

/** Blank lines, comments and the end-of-file byte of DOS may follow the trailer. */
export function endsSwing(tail: Buffer): boolean {
  const lines = headText(tail)
    .replaceAll('\x1a', '')
    .split(/[\r\n]/);
  const last = lines.findLast((line) => !/^\s*(?:C?;|$)/.test(line));
  return /^\s*(?:SWING|SWDE)X(?:C\s*,\s*\d+)?\s*;/.test(last ?? '');
}
