import Feature, { type FeatureLike } from 'ol/Feature.js';
import { MultiLineString, MultiPoint, Point, Polygon } from 'ol/geom.js';
import { Circle, Fill, RegularShape, Stroke, Style, Text } from 'ol/style.js';
import { type Figure, figuresOf, verticesOf, type Xy } from './figures.js';
import { LOOKS, type Look, type Mark, type Role } from './looks.js';

const FONT = 'system-ui, sans-serif';
const WHITE = new Fill({ color: '#fff' });
const ALIGN = { left: 'left', centre: 'center', right: 'right' } as const;

export interface Drawn {
  readonly mark: Mark;
  readonly figure: Figure;
  /** It belongs to a dimension. */
  readonly fine: boolean;
  /** It is the first figure of its mark, and so carries the mark's sign. */
  readonly first: boolean;
}

export const drawnOf = (feature: FeatureLike): Drawn => feature.get('drawn');

export function featuresOf(mark: Mark, toView: (at: Xy) => Xy): Feature[] {
  return mark.shapes
    .flatMap((shape) => figuresOf(shape).map((figure) => ({ figure, fine: shape.type === 'dimension' })))
    .map(({ figure, fine }, i) => {
      const geometry =
        'at' in figure
          ? new Point(toView(figure.at))
          : figure.type === 'lines'
            ? new MultiLineString(figure.lines.map((line) => line.map(toView)))
            : new Polygon(figure.rings.map((ring) => ring.map(toView)));
      return new Feature({ geometry, drawn: { mark, figure, fine, first: i === 0 } satisfies Drawn });
    });
}

function symbolOf({ symbol, colour }: Look, radius: number): RegularShape {
  const solid = { fill: new Fill({ color: colour }), stroke: new Stroke({ color: '#fff', width: 1 }) };
  const stroke = (width: number): Stroke => new Stroke({ color: colour, width });
  if (symbol === 'circle') return new Circle({ radius, ...solid });
  if (symbol === 'ring') return new Circle({ radius: radius * 0.8, fill: WHITE, stroke: stroke(1.5) });
  const angle = symbol === 'square' || symbol === 'cross' ? Math.PI / 4 : 0;
  const shape = { points: symbol === 'triangle' ? 3 : 4, radius: radius * 1.35, angle };
  return new RegularShape(symbol === 'cross' ? { ...shape, radius2: 0, stroke: stroke(2.5) } : { ...shape, ...solid });
}

const shared = new Map<string, Style>();

/** Thousands of features share a few styles. */
function plainStyle(role: Role, thin: boolean): Style {
  const look = LOOKS[role];
  const key = `${role}/${thin}`;
  const style =
    shared.get(key) ??
    new Style({
      stroke: new Stroke({
        color: look.colour,
        width: thin ? look.width / 2 : look.width,
        lineDash: look.dash,
        lineCap: 'butt',
      }),
      fill: new Fill({ color: `${look.colour}${look.behind ? '0e' : '18'}` }),
      image: symbolOf(look, thin || role === 'context' ? 3.5 : 6),
      zIndex: look.behind ? 1 : 2,
    });
  shared.set(key, style);
  return style;
}

function textStyle({ text, angle, anchor = 'bottom-left' }: Figure & { type: 'text' }, look: Look): Style {
  const [textBaseline, side] = anchor.split('-') as [CanvasTextBaseline, keyof typeof ALIGN];
  return new Style({
    text: new Text({
      text,
      font: `${look.behind ? 'italic ' : ''}13px ${FONT}`,
      rotation: -angle,
      textBaseline,
      textAlign: ALIGN[side],
      fill: new Fill({ color: look.colour }),
      stroke: new Stroke({ color: '#fff', width: 3 }),
    }),
    zIndex: look.behind ? 3 : 4,
  });
}

/** A sign that is drawn there hides no vertex. */
function midOfLongestStep(line: readonly Xy[]): Xy {
  const steps = line.map(([x, y], i) => {
    const [toX, toY] = line[i + 1] ?? [x, y];
    return { length: Math.hypot(toX - x, toY - y), middle: [(x + toX) / 2, (y + toY) / 2] as Xy };
  });
  return steps.reduce((best, step) => (step.length > best.length ? step : best)).middle;
}

function badge(text: string, feature: FeatureLike, { colour }: Look): Style {
  const geometry = feature.getGeometry();
  const at =
    geometry instanceof MultiLineString
      ? new Point(midOfLongestStep(geometry.getCoordinates()[0] as Xy[]))
      : geometry instanceof Polygon
        ? geometry.getInteriorPoint()
        : undefined;
  return new Style({
    geometry: at,
    text: new Text({
      text,
      font: `bold 12px ${FONT}`,
      fill: WHITE,
      backgroundFill: new Fill({ color: colour }),
      backgroundStroke: new Stroke({ color: '#fff' }),
      padding: text.length > 1 ? [3, 5, 2, 6] : [1, 0, 0, 2],
      // A fault often lies on a changed point, whose sign is on the left.
      offsetX: at ? 0 : drawnOf(feature).mark.role === 'fault' ? 14 : -15,
      offsetY: at ? 0 : -14,
    }),
    zIndex: 5,
  });
}

/** A crowded map has no texts or signs: they could not be read, and are slow to draw. */
export function styleOf(feature: FeatureLike, crowded: boolean): Style | Style[] {
  const { mark, figure, fine, first } = drawnOf(feature);
  const look = LOOKS[mark.role];
  if (crowded && !mark.label) return plainStyle(mark.role, true);
  const body = figure.type === 'text' ? textStyle(figure, look) : plainStyle(mark.role, fine);
  const sign = first && (mark.label ?? look.sign);
  return sign ? [body, badge(sign, feature, look)] : body;
}

const GLOW = '#ffd84d80';

export const HALO = new Style({
  stroke: new Stroke({ color: GLOW, width: 12 }),
  image: new Circle({ radius: 13, fill: new Fill({ color: GLOW }) }),
});

export function vertexDots({ role, shapes }: Mark, toView: (at: Xy) => Xy): Feature {
  const { colour, behind } = LOOKS[role];
  const dots = new Feature(new MultiPoint(verticesOf(shapes).map(toView)));
  const image = new Circle({ radius: 3, fill: WHITE, stroke: new Stroke({ color: colour, width: 1.5 }) });
  dots.setStyle(new Style({ image, zIndex: behind ? 1 : 2 }));
  return dots;
}
