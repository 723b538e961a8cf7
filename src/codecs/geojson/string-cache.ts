import type { Extract } from '../table/json.js';
import { type Charset, detach } from '../text/charset.js';

const SLOTS = 1024;
const LONGEST = 40;

function standsAt(text: string, start: number, part: string): boolean {
  for (let i = 0; i < part.length; i++) if (text.charCodeAt(start + i) !== part.charCodeAt(i)) return false;
  return true;
}

/**
 * Decodes parts of a raw text, and remembers the recent short ones. Every record repeats the same names and many of the
 * same values, and a remembered string need not be copied, decoded or hashed again.
 */
export function cachingExtract(charset: Charset): Extract {
  const raws = new Array<string>(SLOTS).fill('');
  const decoded = new Array<string>(SLOTS).fill('');
  return (text, start, end) => {
    const length = end - start;
    if (length === 0 || length > LONGEST) return detach(charset.decode(text.slice(start, end)));
    const mix = 31 * text.charCodeAt(start) + 7 * text.charCodeAt(start + (length >> 1)) + text.charCodeAt(end - 1);
    const slot = (mix + 97 * length) & (SLOTS - 1);
    const known = raws[slot] as string;
    if (known.length !== length || !standsAt(text, start, known)) {
      const raw = detach(text.slice(start, end));
      raws[slot] = raw;
      decoded[slot] = charset.decode(raw);
    }
    return decoded[slot] as string;
  };
}
