import { defaults } from 'ol/interaction/defaults.js';
import KeyboardPan from 'ol/interaction/KeyboardPan.js';
import KeyboardZoom from 'ol/interaction/KeyboardZoom.js';
import type TileLayer from 'ol/layer/Tile.js';
import VectorLayer from 'ol/layer/Vector.js';
import VectorImageLayer from 'ol/layer/VectorImage.js';
import OlMap from 'ol/Map.js';
import VectorSource from 'ol/source/Vector.js';
import type View from 'ol/View.js';
import { extentOfShapes } from '../../model/extent.js';
import { type Box, growBox, joinBoxes } from '../../model/geometry.js';
import type { Xy } from './figures.js';
import { convertBox, fromView, type MapGround, toView } from './ground.js';
import type { Mark } from './looks.js';
import { drawnOf, featuresOf, HALO, styleOf, vertexDots } from './styles.js';

/** With more figures than this in sight, the map is crowded. */
const LEGIBLE = 400;
/** How many metres are shown around a lone point, which has no size to go by. */
const AROUND_POINT = 25;

export function extentOfMarks(marks: readonly Mark[]): Box | undefined {
  return marks.reduce<Box | undefined>((box, { shapes }) => joinBoxes(box, extentOfShapes(shapes)), undefined);
}

/** An OpenLayers map of marks. Its methods take and give the data's coordinates, which need not be the view's. */
export class Canvas {
  readonly map: OlMap;
  readonly basemap: TileLayer | undefined;
  private readonly source = new VectorSource({ wrapX: false });
  private readonly surroundings = new VectorSource({ wrapX: false });
  private readonly halos = new VectorSource({ wrapX: false });
  private readonly dots = new VectorSource({ wrapX: false });
  // As images, many thousands of features pan and zoom without being drawn again for each frame.
  private readonly layers = [this.surroundings, this.source].map(
    (source) => new VectorImageLayer({ source, style: (feature) => styleOf(feature, this.crowded.has(source)) }),
  );
  private readonly crowded = new Set<VectorSource>();
  /** The last `fit`, and where it left the view. */
  private fitted: { box: Box; margin: number; position: string } | undefined;

  constructor(
    target: HTMLElement,
    readonly view: View,
    readonly ground: MapGround,
  ) {
    this.basemap = ground.tiled?.layer();
    this.map = new OlMap({
      target,
      view,
      controls: [],
      interactions: defaults({
        onFocusOnly: false,
        altShiftDragRotate: false,
        pinchRotate: false,
        keyboard: false,
      }).extend([new KeyboardPan({ pixelDelta: 40 }), new KeyboardZoom()]),
      layers: [
        ...(this.basemap ? [this.basemap] : []),
        new VectorLayer({ source: this.halos, style: HALO }),
        ...this.layers,
        new VectorLayer({ source: this.dots }),
      ],
    });
    this.map.on('moveend', () => this.judgeCrowd());
    // When a phone is turned or a notice takes some room, what was fitted stays in sight, unless the reader has moved on.
    this.map.on('change:size', () => {
      if (this.fitted?.position === this.position) this.fit(this.fitted.box, this.fitted.margin);
    });
  }

  private readonly toView = (at: Xy): Xy => toView(this.ground, at);
  readonly toData = (at: readonly number[]): Xy => fromView(this.ground, at);

  private get position(): string {
    return String([this.view.getCenter(), this.view.getResolution()]);
  }

  get extent(): Box {
    return convertBox(this.view.calculateExtent(this.map.getSize()) as unknown as Box, this.toData);
  }

  private judgeCrowd(): void {
    const extent = this.view.calculateExtent(this.map.getSize());
    for (const layer of this.layers) {
      const source = layer.getSource() as VectorSource;
      let seen = 0;
      source.forEachFeatureInExtent(extent, () => ++seen > LEGIBLE);
      if (this.crowded.has(source) === seen > LEGIBLE) continue;
      if (!this.crowded.delete(source)) this.crowded.add(source);
      layer.changed();
    }
  }

  private fill(source: VectorSource, marks: readonly Mark[]): void {
    source.clear(true);
    source.addFeatures(marks.flatMap((mark) => featuresOf(mark, this.toView)));
    this.judgeCrowd();
  }

  show(marks: readonly Mark[]): void {
    this.fill(this.source, marks);
  }

  /** These lie under the marks, and change as the map moves. */
  surround(marks: readonly Mark[]): void {
    this.fill(this.surroundings, marks);
  }

  emphasise(glowing: readonly Mark[], dotted: readonly Mark[]): void {
    this.fill(this.halos, glowing);
    this.dots.clear();
    this.dots.addFeatures(dotted.map((mark) => vertexDots(mark, this.toView)));
  }

  /** `margin` is a share of the box's longer side. */
  fit(target: Box | undefined, margin = 0.12): void {
    if (!target) return;
    const box = convertBox(target, this.toView);
    const room = Math.max(box[2] - box[0], box[3] - box[1]) * margin || AROUND_POINT / this.ground.unit;
    this.fitted = undefined;
    this.map.updateSize();
    this.view.fit([...growBox(box, room)], { size: this.map.getSize(), padding: [24, 24, 24, 24] });
    this.fitted = { box: target, margin, position: this.position };
    this.judgeCrowd();
  }

  /** The key of the mark at a pixel. A click inside an area yields to a point or line there. */
  keyAt(pixel: number[]): number | undefined {
    const at = this.map.getCoordinateFromPixel(pixel);
    const [x = 0, y = 0] = at;
    const reach = 8 * (this.view.getResolution() ?? 1);
    let best: { key?: number; distance: number } = { distance: Infinity };
    for (const feature of this.source.getFeaturesInExtent([...growBox([x, y, x, y], reach)])) {
      const { key } = drawnOf(feature).mark;
      const geometry = feature.getGeometry();
      if (key === undefined || !geometry) continue;
      const [nearX = 0, nearY = 0] = geometry.getClosestPoint(at);
      const off = Math.hypot(nearX - x, nearY - y);
      const distance = off <= reach || geometry.intersectsCoordinate(at) ? off : Infinity;
      if (distance < best.distance) best = { key, distance };
    }
    return best.key;
  }
}
