import type View from 'ol/View.js';
import type { ComponentChildren } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Box } from '../../model/geometry.js';
import { Canvas, planeView } from './canvas.js';
import type { Mark } from './looks.js';

const NONE: readonly Mark[] = [];

interface Props {
  readonly label: string;
  readonly marks: readonly Mark[];
  /** The map goes there whenever this changes. */
  readonly focus: Box | undefined;
  /** Where its "All" button leads. Absent: to the focus. */
  readonly whole?: Box;
  /** Where its "Difference" button leads. */
  readonly difference?: Box;
  readonly glowing?: readonly Mark[];
  readonly dotted?: readonly Mark[];
  readonly view?: View;
  /** It has no buttons, since it moves with a map that does. */
  readonly bare?: boolean;
  /** Stands over the map, to say why it has nothing. */
  readonly note?: string | false;
  readonly onSelect?: (key: number) => void;
  readonly onReady?: (canvas: Canvas) => void;
  readonly children?: ComponentChildren;
}

function Scale({ view }: { view: View }) {
  const [resolution, setResolution] = useState(1);
  useEffect(() => {
    const follow = () => setResolution(view.getResolution() ?? 1);
    follow();
    view.on('change:resolution', follow);
    return () => view.un('change:resolution', follow);
  }, [view]);
  const power = 10 ** Math.floor(Math.log10(resolution * 110));
  const length = Number((([5, 2].find((step) => step * power <= resolution * 110) ?? 1) * power).toPrecision(1));
  const width = Math.round(length / resolution);
  return (
    <div class="scale" title="In the units of the coordinates">
      {length.toLocaleString('en', { maximumFractionDigits: 10 })} {length === 1 ? 'unit' : 'units'}
      <svg width={width + 2} height="6" aria-hidden="true">
        <path d={`M1 0v5h${width}v-5`} fill="none" stroke="currentColor" />
      </svg>
    </div>
  );
}

export function MapView(props: Props) {
  const { label, marks, focus, whole = focus, difference, glowing = NONE, dotted = NONE, note } = props;
  const target = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;
  const [canvas, setCanvas] = useState<Canvas | undefined>(undefined);

  useLayoutEffect(() => {
    const made = new Canvas(target.current as HTMLElement, latest.current.view ?? planeView());
    made.map.on('singleclick', ({ pixel }) => {
      const key = made.keyAt(pixel);
      if (key !== undefined) latest.current.onSelect?.(key);
    });
    setCanvas(made);
    latest.current.onReady?.(made);
    return () => made.map.dispose();
  }, []);
  useLayoutEffect(() => canvas?.fit(focus), [canvas, focus]);
  useLayoutEffect(() => canvas?.show(marks), [canvas, marks]);
  useLayoutEffect(() => canvas?.emphasise(glowing, dotted), [canvas, glowing, dotted]);

  return (
    <div class="map">
      <div
        ref={target}
        class="surface"
        role="application"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the map takes the arrow keys, plus and minus
        tabIndex={0}
        aria-label={`${label}. Arrow keys pan, plus and minus zoom.`}
      />
      {note && <p class="map-note">{note}</p>}
      {!note && !props.bare && (
        <>
          <div class="tools">
            <button type="button" aria-label="Zoom in" onClick={() => canvas?.view.adjustZoom(1)}>
              +
            </button>
            <button type="button" aria-label="Zoom out" onClick={() => canvas?.view.adjustZoom(-1)}>
              −
            </button>
            <button type="button" aria-label="Zoom to all" onClick={() => canvas?.fit(whole)}>
              All
            </button>
            {difference && (
              <button type="button" aria-label="Zoom to the difference" onClick={() => canvas?.fit(difference, 0.5)}>
                Difference
              </button>
            )}
          </div>
          {canvas && <Scale view={canvas.view} />}
        </>
      )}
      {props.children}
    </div>
  );
}
