import { useMemo, useRef } from 'preact/hooks';
import type { Box } from '../../model/geometry.js';
import type { Canvas } from '../map/canvas.js';
import { areaOf, cornersOf, type Xy } from '../map/figures.js';
import { Legend } from '../map/legend.js';
import type { Mark } from '../map/looks.js';
import { StoreMap } from '../map/store-map.js';

/** Two corners span a box. More are those of a polygon. */
function outlineOf(corners: readonly Xy[]): readonly Xy[] {
  const [a, b] = corners;
  return a && b && corners.length === 2 ? cornersOf([a[0], a[1], b[0], b[1]]) : corners;
}

interface Props {
  readonly extent: Box | undefined;
  readonly corners: readonly Xy[];
  /** The areas that are lent already. */
  readonly lent: readonly Mark[];
  readonly onCorners: (change: (corners: readonly Xy[]) => readonly Xy[]) => void;
}

export function AreaPicker({ extent, corners, lent, onCorners }: Props) {
  const latest = useRef(onCorners);
  latest.current = onCorners;
  const marks = useMemo((): Mark[] => {
    const points = corners.map(([x, y]) => ({ type: 'point' as const, at: { x, y } }));
    return [...lent, { role: 'area', shapes: corners.length > 1 ? [areaOf(outlineOf(corners)), ...points] : points }];
  }, [corners, lent]);

  const listen = ({ map, view }: Canvas) => {
    const add = (at: number[] | undefined) => {
      // Digits finer than a pixel were not meant.
      const digits = Math.max(0, Math.ceil(-Math.log10(view.getResolution() ?? 1)));
      if (at) latest.current((old) => [...old, at.map((value) => Number(value.toFixed(digits))) as Xy]);
    };
    map.on('singleclick', ({ coordinate }) => add(coordinate));
    map.getTargetElement()?.addEventListener('keydown', (event) => {
      if (event.key === 'Enter' || event.key === ' ') add(view.getCenter());
      else if (event.key === 'Backspace') latest.current((old) => old.slice(0, -1));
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
      <Legend roles={['area', ...new Set(lent.map(({ role }) => role)), 'context']} />
    </section>
  );
}
