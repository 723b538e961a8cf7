import { headText } from '../text/head.js';

/** RFC 8142 puts it before each text of a sequence. */
export const RECORD_SEPARATOR = '\x1e';

export const GEOMETRY_TYPES = '(?:Multi)?(?:Point|LineString|Polygon)|GeometryCollection';

const LONE_GEOMETRY = new RegExp(`"type"\\s*:\\s*"(?:${GEOMETRY_TYPES})"|^\\s*\\{\\s*"coordinates"\\s*:`);
const SIGN = /"type"\s*:\s*"Feature(?:Collection)?"|"features"\s*:\s*\[|"geometry"\s*:\s*\{/;

const trimmed = (text: string): string => text.replaceAll(RECORD_SEPARATOR, ' ').trim();

export function sniffGeoJson(head: string): boolean {
  return trimmed(head).startsWith('{') && (SIGN.test(head) || LONE_GEOMETRY.test(head));
}

/** Whether a file is one geometry, whose only object is then the one that its last brace closes. */
export function startsLoneGeometry(head: string): boolean {
  return LONE_GEOMETRY.test(head) && !SIGN.test(head) && !head.includes('"geometries"');
}

function isEscaped(text: string, at: number): boolean {
  let start = at;
  while (text[start - 1] === '\\') start--;
  return (at - start) % 2 === 1;
}

/** A cut collection may end in a brace too, so this goes back to where the last object opens. */
export function endsGeoJson(tail: Buffer, isLoneGeometry = false): boolean {
  const text = trimmed(headText(tail));
  if (!text.endsWith('}')) return false;
  const closers: string[] = [];
  let inString = false;
  for (let at = text.length - 1; at >= 0; at--) {
    const character = text[at];
    if (character === '"' && !isEscaped(text, at)) inString = !inString;
    else if (inString) continue;
    else if (character === '}' || character === ']') closers.push(character);
    else if (character === '{' || character === '[') {
      closers.pop();
      if (closers.length === 0) return !/[,:[]/.test(text.slice(0, at).trimEnd().slice(-1));
    }
  }
  // The object is longer than the tail. One that holds arrays of arrays is only a geometry.
  return isLoneGeometry || !(closers[1] === ']' && closers[2] === ']');
}
