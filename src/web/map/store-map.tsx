import type { ComponentProps } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { shapesOf } from '../../model/extent.js';
import { type Feature, sameRef } from '../../model/feature.js';
import { call, messageOf, query } from '../api.js';
import { number } from '../parts/text.js';
import type { Canvas } from './canvas.js';
import type { Mark } from './looks.js';
import { MapView } from './map-view.js';

const MOST = 3000;
const SETTLE_MS = 150;

interface InSight {
  readonly features: readonly Feature[];
  readonly hint?: string;
}

/** The calls under way. Maps that share a view ask for the same box at the same time. */
const calls = new Map<string, Promise<InSight>>();

function inSight({ extent }: Canvas): Promise<InSight> {
  const path = query('features', { bbox: extent.join(), limit: MOST });
  const answer =
    calls.get(path) ??
    call<{ features: Feature[]; truncated: boolean }>(path)
      .then(
        ({ features, truncated }) => ({
          features,
          hint: truncated ? `Only ${number(MOST)} surrounding features are drawn. Zoom in for all.` : undefined,
        }),
        (cause) => ({ features: [], hint: messageOf(cause) }),
      )
      .finally(() => calls.delete(path));
  calls.set(path, answer);
  return answer;
}

/** A map in the store's CRS, with the stored features in sight under its own marks. It needs an owner's token. */
export function StoreMap({ onReady, children, ...props }: ComponentProps<typeof MapView>) {
  const { subject, note } = props;
  const [canvas, setCanvas] = useState<Canvas | undefined>(undefined);
  const [{ features, hint }, setFound] = useState<InSight>({ features: [] });
  useEffect(() => {
    if (!canvas || note) return;
    let asked = 0;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const load = async () => {
      const turn = ++asked;
      const found = await inSight(canvas);
      if (turn === asked) setFound(found);
    };
    const soon = () => {
      clearTimeout(timer);
      timer = setTimeout(load, SETTLE_MS);
    };
    soon();
    canvas.map.on('moveend', soon);
    return () => {
      canvas.map.un('moveend', soon);
      clearTimeout(timer);
      asked++;
    };
  }, [canvas, note]);
  const surroundings = useMemo(
    () =>
      features
        .filter((feature) => !subject || !sameRef(feature, subject))
        .map((feature): Mark => ({ role: 'context', shapes: shapesOf(feature) })),
    [features, subject?.kind, subject?.id],
  );
  const ready = (made: Canvas) => {
    setCanvas(made);
    onReady?.(made);
  };
  return (
    <MapView {...props} surroundings={surroundings} onReady={ready}>
      {hint && !props.bare && <p class="map-hint">{hint}</p>}
      {children}
    </MapView>
  );
}
