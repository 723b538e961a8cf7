import type { ComponentProps } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { shapesOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import { call, messageOf, query } from '../api.js';
import { number } from '../parts/text.js';
import type { Canvas } from './canvas.js';
import type { Mark } from './looks.js';
import { MapView } from './map-view.js';

const MOST = 3000;
const SETTLE_MS = 150;

/** A map in the store's CRS, with the stored features in sight under its own marks. */
export function StoreMap({ onReady, children, ...props }: ComponentProps<typeof MapView>) {
  const [canvas, setCanvas] = useState<Canvas | undefined>(undefined);
  const [{ context, hint }, setFound] = useState<{ context: Mark[]; hint?: string }>({ context: [] });
  useEffect(() => {
    if (!canvas) return;
    let asked = 0;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const load = async () => {
      const turn = ++asked;
      const found = await call<{ features: Feature[]; truncated: boolean }>(
        query('features', { bbox: canvas.extent.join(), limit: MOST }),
      ).then(
        ({ features, truncated }) => ({
          context: features.map((feature): Mark => ({ role: 'context', shapes: shapesOf(feature) })),
          hint: truncated ? `Only ${number(MOST)} surrounding features are drawn. Zoom in for all.` : undefined,
        }),
        (cause) => ({ context: [], hint: messageOf(cause) }),
      );
      if (turn === asked) setFound(found);
    };
    const soon = () => {
      clearTimeout(timer);
      timer = setTimeout(load, SETTLE_MS);
    };
    soon();
    canvas.map.on('moveend', soon);
    return () => {
      clearTimeout(timer);
      asked++;
    };
  }, [canvas]);
  const ready = (made: Canvas) => {
    setCanvas(made);
    onReady?.(made);
  };
  return (
    <MapView {...props} surroundings={context} onReady={ready}>
      {hint && <p class="map-hint">{hint}</p>}
      {children}
    </MapView>
  );
}
