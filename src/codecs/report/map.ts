import type { Box, Position } from '../../model/geometry.js';
import { joinBoxes } from '../../model/geometry.js';
import type { Drawing, DrawnChange } from '../../model/work-report.js';
import type { Markup } from './markup.js';
import { html } from './markup.js';

// The map of a printed record, as plain SVG. Its looks differ in width and dashes too, for a printer without colour.

const [WIDTH, MARGIN, FOOT] = [720, 30, 30];
const HEIGHT = { least: 200, most: 480 };
/** A map of one point still shows this many metres across. */
const LEAST_SPAN = 20;
/** With more changes than this, their IDs would cover the map. */
const MOST_LABELS = 30;

/** In the order of drawing. */
const LOOKS = { former: 'Former shape', delete: 'Deleted', update: 'Updated', insert: 'Inserted' } as const;
type Look = keyof typeof LOOKS;

const positionsOf = ({ points, lines, areas }: Drawing): Position[] => [...points, ...lines.flat(), ...areas.flat(2)];

/** From metres to the sheet, whose y runs down. */
interface Sheet {
  readonly height: number;
  readonly unitsPerMetre: number;
  place(position: Position): Position;
}

function sheetFor([west, south, east, north]: Box): Sheet {
  const [across, up] = [Math.max(east - west, LEAST_SPAN), Math.max(north - south, 1)];
  const unitsPerMetre = Math.min((WIDTH - 4 * MARGIN) / across, (HEIGHT.most - 2 * MARGIN) / up);
  const height = Math.round(Math.max(HEIGHT.least, up * unitsPerMetre + 2 * MARGIN));
  const rounded = (units: number): number => Math.round(units * 10) / 10;
  return {
    height,
    unitsPerMetre,
    place: ({ x, y }) => ({
      x: rounded(WIDTH / 2 + (x - (west + east) / 2) * unitsPerMetre),
      y: rounded(height / 2 - (y - (south + north) / 2) * unitsPerMetre),
    }),
  };
}

function shapes({ place }: Sheet, look: Look, { points, lines, areas }: Drawing): Markup {
  const path = (positions: readonly Position[]): string =>
    positions
      .map(place)
      .map(({ x, y }, i) => `${i === 0 ? 'M' : 'L'}${x} ${y}`)
      .join('');
  return html`<g class="${look}">${[
    areas.map((rings) => html`<path class="area" d="${rings.map((ring) => `${path(ring)}Z`)}"/>`),
    lines.map((line) => html`<path d="${path(line)}"/>`),
    points.map(place).map(({ x, y }) => html`<circle cx="${x}" cy="${y}" r="4"/>`),
  ]}</g>\n`;
}

function label({ place }: Sheet, { kind, id, before, after }: DrawnChange): Markup | undefined {
  const { points = [], lines: [line] = [], areas: [[ring] = []] = [] } = after ?? before ?? {};
  const middle = line ? Math.floor((line.length - 1) / 2) : 0;
  const around = ring?.slice(1) ?? line?.slice(middle, middle + 2) ?? points.slice(0, 1);
  if (around.length === 0) return undefined;
  const mean = (axis: 'x' | 'y'): number => around.reduce((sum, position) => sum + position[axis], 0) / around.length;
  const { x, y } = place({ x: mean('x'), y: mean('y') });
  return html`<text x="${x}" y="${Math.round(ring ? y : y - 8)}" text-anchor="middle">${kind.slice(0, 20)} ${id.slice(0, 20)}</text>`;
}

/** A bar of 1, 2 or 5 times a power of ten metres. */
function scaleBar({ unitsPerMetre, height }: Sheet): Markup {
  const longest = WIDTH / 4 / unitsPerMetre;
  const power = 10 ** Math.floor(Math.log10(longest));
  const metres = power * ([5, 2].find((factor) => factor * power <= longest) ?? 1);
  const [units, y] = [Math.round(metres * unitsPerMetre), height + FOOT / 2];
  const text = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  return html`<path class="scale" d="M12 ${y - 5}v5h${units}v-5"/><text x="${units + 18}" y="${y + 2}">${text}</text>
<path class="scale" d="M${WIDTH - 18} 48v-22m-4 7l4-7l4 7"/><text x="${WIDTH - 18}" y="20" text-anchor="middle">N</text>`;
}

function legend(looks: readonly Look[]): Markup {
  const item = (look: Look): Markup =>
    html`<li><svg width="34" height="10" aria-hidden="true"><path class="${look}" d="M2 5h30"/></svg> ${LOOKS[look]}</li>`;
  return html`<ul class="legend">${looks.toReversed().map(item)}</ul>`;
}

/** Undefined if none of the changes has a geometry. */
export function mapOf(changes: readonly DrawnChange[]): Markup | undefined {
  const drawings = changes.flatMap(({ op, before, after }): [Look, Drawing][] => [
    ...(before ? [[op === 'delete' ? op : 'former', before] satisfies [Look, Drawing]] : []),
    ...(after ? [[op, after] satisfies [Look, Drawing]] : []),
  ]);
  let box: Box | undefined;
  for (const [, drawing] of drawings) for (const { x, y } of positionsOf(drawing)) box = joinBoxes(box, [x, y, x, y]);
  if (!box) return undefined;
  const sheet = sheetFor(box);
  const looks = (Object.keys(LOOKS) as Look[]).filter((look) => drawings.some(([its]) => its === look));
  return html`<svg class="map" viewBox="0 0 ${WIDTH} ${sheet.height + FOOT}" role="img" aria-label="Map of the changes">
${looks.map((look) => drawings.map(([its, drawing]) => its === look && shapes(sheet, look, drawing)))}
${changes.length <= MOST_LABELS && changes.map((change) => label(sheet, change))}
${scaleBar(sheet)}
</svg>
${legend(looks)}`;
}
