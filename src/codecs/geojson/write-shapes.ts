import type { Position } from '../../model/geometry.js';
import type { Figure } from '../table/figure.js';

type Spell = (value: number) => string;

const list = (items: readonly string[]): string => `[${items.join(',')}]`;

const SLICE = 4096;

/** Joined slice by slice, so that a long line is never a million strings at once. */
function listOf<T>(items: readonly T[], text: (item: T) => string): string {
  const slices: string[] = [];
  for (let at = 0; at < items.length; at += SLICE)
    slices.push(
      items
        .slice(at, at + SLICE)
        .map(text)
        .join(','),
    );
  return list(slices);
}

function coordinates(figure: Figure, spell: Spell): string {
  if ('parts' in figure) return list(figure.parts.map((part) => coordinates(part, spell)));
  const position = ({ x, y, z }: Position) => `[${spell(x)},${spell(y)}${z === undefined ? '' : `,${spell(z)}`}]`;
  return figure.type === 'Point' ? position(figure.positions[0] as Position) : listOf(figure.positions, position);
}

/** Takes a figure without curves. */
export function geometryJson(figure: Figure | undefined, spell: Spell): string {
  if (!figure) return 'null';
  if (figure.type !== 'GeometryCollection')
    return `{"type":"${figure.type}","coordinates":${coordinates(figure, spell)}}`;
  return `{"type":"GeometryCollection","geometries":${list(figure.parts.map((part) => geometryJson(part, spell)))}}`;
}
