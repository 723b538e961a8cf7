import { defaults } from 'ol/interaction/defaults.js';
import KeyboardPan from 'ol/interaction/KeyboardPan.js';
import KeyboardZoom from 'ol/interaction/KeyboardZoom.js';
import VectorLayer from 'ol/layer/Vector.js';
import VectorImageLayer from 'ol/layer/VectorImage.js';
import OlMap from 'ol/Map.js';
import Projection from 'ol/proj/Projection.js';
import VectorSource from 'ol/source/Vector.js';
import View from 'ol/View.js';
import { extentOfShapes } from '../../model/extent.js';
import { type Box, growBox, joinBoxes } from '../../model/geometry.js';
import type { Mark } from './looks.js';
import { drawnOf, featuresOf, HALO, styleOf, vertexDots } from './styles.js';

/** With more figures than this in sight, the map is crowded. */
const LEGIBLE = 400;

/** Coordinates are drawn as they are, east to the right, so no CRS need be known. */
export function planeView(): View {
  return new View({
    projection: new Projection({ code: 'plane', units: 'm' }),
    center: [0, 0],
    resolution: 1,
    maxResolution: 1e8,
    minResolution: 1e-10,
    enableRotation: false,
  });
}

export function extentOfMarks(marks: readonly Mark[]): Box | undefined {
  return marks.reduce<Box | undefined>((box, { shapes }) => joinBoxes(box, extentOfShapes(shapes)), undefined);
}

/** An OpenLayers map of marks. Maps that share a view move together. */
export class Canvas {
  readonly map: OlMap;
  private readonly source = new VectorSource();
  private readonly halos = new VectorSource();
  private readonly dots = new VectorSource();
  // As an image, many thousands of features pan and zoom without being drawn again for each frame.
  private readonly layer = new VectorImageLayer({
    source: this.source,
    style: (feature) => styleOf(feature, this.crowded),
  });
  private crowded = false;

  constructor(
    target: HTMLElement,
    readonly view: View,
  ) {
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
        new VectorLayer({ source: this.halos, style: HALO }),
        this.layer,
        new VectorLayer({ source: this.dots }),
      ],
    });
    this.map.on('moveend', () => this.judgeCrowd());
  }

  get extent(): Box {
    return this.view.calculateExtent(this.map.getSize()) as unknown as Box;
  }

  private judgeCrowd(): void {
    let seen = 0;
    this.source.forEachFeatureInExtent([...this.extent], () => ++seen > LEGIBLE);
    if (this.crowded === seen > LEGIBLE) return;
    this.crowded = !this.crowded;
    this.layer.changed();
  }

  show(marks: readonly Mark[]): void {
    this.source.clear(true);
    this.source.addFeatures(marks.flatMap(featuresOf));
    this.judgeCrowd();
  }

  emphasise(glowing: readonly Mark[], dotted: readonly Mark[]): void {
    this.halos.clear();
    this.halos.addFeatures(glowing.flatMap(featuresOf));
    this.dots.clear();
    this.dots.addFeatures(dotted.map(vertexDots));
  }

  /** `margin` is a share of the box's longer side. */
  fit(box: Box | undefined, margin = 0.08): void {
    if (!box) return;
    // A lone point has no size to go by: some tens of metres, whether it is in degrees or not.
    const lone = box.every((value) => Math.abs(value) <= 180) ? 2e-4 : 20;
    const room = Math.max(box[2] - box[0], box[3] - box[1]) * margin || lone;
    this.map.updateSize();
    this.view.fit([...growBox(box, room)], { size: this.map.getSize(), padding: [24, 24, 24, 24] });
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
