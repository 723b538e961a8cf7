import type { Position } from '../../model/geometry.js';
import type { Figure } from '../table/figure.js';

type Spell = (value: number) => string;

const list = (items: readonly string[]): string => `[${items.join(',')}]`;

const SLICE = 4096;

function positionJson({ x, y, z }: Position, spell: Spell): string {
  return z === undefined ? `[${spell(x)},${spell(y)}]` : `[${spell(x)},${spell(y)},${spell(z)}]`;
}

/** Joined slice by slice, so that a long line is never a million strings at once. */
function positionsJson(positions: readonly Position[], spell: Spell): string {
  let text = '';
  for (let start = 0; start < positions.length; start += SLICE) {
    const slice = positions.length > SLICE ? positions.slice(start, start + SLICE) : positions;
    text += (start > 0 ? ',' : '') + slice.map((at) => positionJson(at, spell)).join(',');
  }
  return `[${text}]`;
}

function coordinates(figure: Figure, spell: Spell): string {
  if ('parts' in figure) return list(figure.parts.map((part) => coordinates(part, spell)));
  const { positions } = figure;
  return figure.type === 'Point' ? positionJson(positions[0] as Position, spell) : positionsJson(positions, spell);
}

/** Takes a figure without curves. */
export function geometryJson(figure: Figure | undefined, spell: Spell): string {
  if (!figure) return 'null';
  if (figure.type !== 'GeometryCollection')
    return `{"type":"${figure.type}","coordinates":${coordinates(figure, spell)}}`;
  return `{"type":"GeometryCollection","geometries":${list(figure.parts.map((part) => geometryJson(part, spell)))}}`;
}
