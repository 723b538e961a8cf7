import type View from 'ol/View.js';
import type { ComponentChildren } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Ref } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
import { useWords } from '../words.js';
import { Canvas } from './canvas.js';
import { GroundContext, viewOn } from './ground.js';
import type { Mark } from './looks.js';
import { Scale } from './scale.js';

const NONE: readonly Mark[] = [];

interface Props {
  readonly label: string;
  readonly marks: readonly Mark[];
  /** Features that only help to place the marks. */
  readonly surroundings?: readonly Mark[];
  /** The feature that the marks are states of. It is no part of its own surroundings. */
  readonly subject?: Ref;
  /** The map goes there whenever this changes. */
  readonly focus: Box | undefined;
  /** Where its "All" button leads. Absent: to the focus. */
  readonly whole?: Box;
  /** Where its "Difference" button leads. */
  readonly difference?: Box;
  readonly glowing?: readonly Mark[];
  readonly dotted?: readonly Mark[];
  readonly view?: View;
  /** Leaves out the buttons, for a map that shares its view with one that has them. */
  readonly bare?: boolean;
  /** Covers the map with the reason why it is empty. */
  readonly note?: string | false;
  readonly onSelect?: (key: number) => void;
  readonly onReady?: (canvas: Canvas) => void;
  readonly children?: ComponentChildren;
}

export function MapView(props: Props) {
  const { label, marks, focus, whole = focus, difference, glowing = NONE, dotted = NONE, note } = props;
  const { surroundings = NONE } = props;
  const words = useWords();
  const ground = useContext(GroundContext);
  const [tilesFail, setTilesFail] = useState(false);
  const target = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;
  const [canvas, setCanvas] = useState<Canvas | undefined>(undefined);

  useLayoutEffect(() => {
    const made = new Canvas(target.current as HTMLElement, latest.current.view ?? viewOn(ground), ground);
    made.basemap
      ?.getSource()
      ?.on(['tileloadend', 'tileloaderror'], ({ type }) => setTilesFail(type === 'tileloaderror'));
    made.map.on('singleclick', ({ pixel }) => {
      const key = made.keyAt(pixel);
      if (key !== undefined) latest.current.onSelect?.(key);
    });
    setCanvas(made);
    latest.current.onReady?.(made);
    return () => made.map.dispose();
  }, [ground]);
  useLayoutEffect(() => canvas?.fit(focus), [canvas, focus]);
  useLayoutEffect(() => canvas?.show(marks), [canvas, marks]);
  useLayoutEffect(() => canvas?.surround(surroundings), [canvas, surroundings]);
  useLayoutEffect(() => canvas?.emphasise(glowing, dotted), [canvas, glowing, dotted]);

  const credit = ground.tiled && (tilesFail ? words.basemapFailed : ground.basemap?.attribution);
  return (
    <div class="map">
      <div
        ref={target}
        class="surface"
        role="application"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the map takes the arrow keys, plus and minus
        tabIndex={0}
        aria-label={`${label}. ${words.keys}`}
      />
      {note && <p class="map-note">{note}</p>}
      {!note && !props.bare && (
        <>
          <div class="tools">
            <button type="button" aria-label={words.zoomIn} onClick={() => canvas?.view.adjustZoom(1)}>
              +
            </button>
            <button type="button" aria-label={words.zoomOut} onClick={() => canvas?.view.adjustZoom(-1)}>
              −
            </button>
            <button type="button" aria-label={words.zoomAll} onClick={() => canvas?.fit(whole)}>
              {words.all}
            </button>
            {difference && (
              <button type="button" aria-label={words.zoomDifference} onClick={() => canvas?.fit(difference, 0.5)}>
                {words.difference}
              </button>
            )}
          </div>
          {canvas && <Scale canvas={canvas} />}
          {credit && <p class="map-credit">{credit}</p>}
        </>
      )}
      {props.children}
    </div>
  );
}
