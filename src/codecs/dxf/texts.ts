/** Reads TEXT, MTEXT and ATTRIB, and has the codes by which they give an anchor. */
import type { Anchor, Text } from '../../model/geometry.js';
import { decodeMText, decodeText } from './escapes.js';
import type { Ocs } from './ocs.js';
import { angleOf, direction, radians } from './plane.js';
import type { Tags } from './tags.js';

/** In the order of an MTEXT's attachment point, which counts from 1. */
export const ANCHORS: readonly Anchor[] = (['top', 'middle', 'bottom'] as const).flatMap((row) =>
  (['left', 'centre', 'right'] as const).map((column): Anchor => `${row}-${column}`),
);

/** A TEXT counts its columns from 0, and its rows upwards from 1. Row 0 is the baseline. */
export function justificationOf(anchor: Anchor): { column: number; row: number } {
  const index = ANCHORS.indexOf(anchor);
  return { column: index % 3, row: 3 - Math.floor(index / 3) };
}

/** A further value of the column, for a text that is centred both ways. */
const CENTRED = 4;

function anchorOf(column: number, row: number): Anchor | undefined {
  if (column === CENTRED) return 'middle-centre';
  // The other columns above 2 stretch the text from its first point to its second.
  if (column > 2 || (column === 0 && row === 0)) return undefined;
  return ANCHORS[(3 - Math.max(1, row)) * 3 + column];
}

export function text(tags: Tags, ocs: Ocs): Text {
  const anchor = anchorOf(tags.number(72), tags.number(73));
  return {
    type: 'text',
    at: ocs.position(tags.point(anchor && tags.has(11) ? 11 : 10)),
    ...angleOf(ocs.angle(radians(tags.number(50)))),
    ...(anchor && { anchor }),
    text: decodeText(tags.text(1)),
  };
}

/** A long MTEXT has its beginning in tags with the code 3. */
function paragraphsOf(tags: Tags): string {
  const last = tags.find(1);
  const before = tags.indexesOf(3).flatMap((i) => (i < last || last < 0 ? [tags.textAt(i)] : []));
  return decodeMText(before.join('') + tags.textAt(last));
}

export function mtext(tags: Tags, ocs: Ocs): Text {
  const angle = tags.has(11) ? direction({ x: 0, y: 0 }, tags.point(11)) : ocs.angle(radians(tags.number(50)));
  const anchor = ANCHORS[tags.number(71, 1) - 1] ?? 'top-left';
  return { type: 'text', at: tags.point(10), ...angleOf(angle), anchor, text: paragraphsOf(tags) };
}

export function attributeValue(tags: Tags): string {
  const embedded = tags.embedded();
  return embedded?.has(1) ? paragraphsOf(embedded) : decodeText(tags.text(1));
}
