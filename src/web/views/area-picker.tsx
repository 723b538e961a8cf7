import DoubleClickZoom from 'ol/interaction/DoubleClickZoom.js';
import { useMemo, useRef } from 'preact/hooks';
import type { Box } from '../../model/geometry.js';
import type { Canvas } from '../map/canvas.js';
import { areaOf, cornersOf, type Xy } from '../map/figures.js';
import { Legend } from '../map/legend.js';
import type { Mark } from '../map/looks.js';
import { StoreMap } from '../map/store-map.js';
import { withCorner, withoutLastCorner } from '../parts/corners.js';

/** A click this few pixels from the last corner is the second of a double click, with an unsteady hand. */
const SAME_SPOT = 5;
const DOUBLE_CLICK_MS = 600;

/** Two corners span a box. More are those of a polygon. */
function outlineOf(corners: readonly Xy[]): readonly Xy[] {
  const [a, b] = corners;
  return a && b && corners.length === 2 ? cornersOf([a[0], a[1], b[0], b[1]]) : corners;
}

interface Props {
  readonly extent: Box | undefined;
  readonly corners: readonly Xy[];
  /** The areas that are lent already, and what a preview would lend. */
  readonly others: readonly Mark[];
  /** Changes the text that has the corners. */
  readonly onEdit: (change: (text: string) => string) => void;
}

export function AreaPicker({ extent, corners, others, onEdit }: Props) {
  const edit = useRef(onEdit);
  edit.current = onEdit;
  const marks = useMemo((): Mark[] => {
    const points = corners.map(([x, y]) => ({ type: 'point' as const, at: { x, y } }));
    return [...others, { role: 'area', shapes: corners.length > 1 ? [areaOf(outlineOf(corners)), ...points] : points }];
  }, [corners, others]);

  const listen = ({ map, view, toData }: Canvas) => {
    const add = ([x = 0, y = 0]: readonly number[] = []) => {
      const [at, beside] = [toData([x, y]), toData([x + (view.getResolution() ?? 1), y])];
      // Digits finer than a pixel were not meant.
      const digits = Math.max(0, Math.ceil(-Math.log10(beside[0] - at[0])));
      edit.current((text) => withCorner(text, at.map((value) => Number(value.toFixed(digits))) as Xy));
    };
    for (const one of map.getInteractions().getArray()) if (one instanceof DoubleClickZoom) one.setActive(false);
    // Not `singleclick`, which OpenLayers holds back for a quarter of a second, and drops if another click follows.
    let last = { x: NaN, y: NaN, time: 0 };
    map.on('click', ({ coordinate, pixel: [x = 0, y = 0], originalEvent: { timeStamp: time } }) => {
      if (!(Math.hypot(x - last.x, y - last.y) <= SAME_SPOT && time - last.time < DOUBLE_CLICK_MS)) add(coordinate);
      last = { x, y, time };
    });
    map.getTargetElement()?.addEventListener('keydown', (event) => {
      // A map that was made anew has the same element.
      if (!map.getTargetElement()) return;
      if (event.key === 'Enter' || event.key === ' ') add(view.getCenter());
      else if (event.key === 'Backspace') edit.current(withoutLastCorner);
      else return;
      event.preventDefault();
    });
  };

  return (
    <section class="card stack drawing">
      <StoreMap
        label="Map to draw the area on. Enter sets a corner at its centre, and Backspace removes one"
        marks={marks}
        focus={extent}
        note={!extent && 'The data has no geometry, so choose by kind.'}
        onReady={listen}
      >
        <span class="crosshair" />
      </StoreMap>
      <Legend roles={['area', ...new Set(others.map(({ role }) => role)), 'context']} />
    </section>
  );
}
