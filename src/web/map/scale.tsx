import { useEffect, useState } from 'preact/hooks';
import { useWords } from '../words.js';
import type { Canvas } from './canvas.js';
import { metresPerPixel } from './ground.js';

const WIDEST_PIXELS = 110;

/** A bar of 1, 2 or 5 times a power of ten metres. */
export function Scale({ canvas: { view, ground } }: { canvas: Canvas }) {
  const { locale } = useWords();
  const [pixel, setPixel] = useState(1);
  useEffect(() => {
    const follow = () => setPixel(metresPerPixel(ground, view));
    follow();
    view.on('propertychange', follow);
    return () => view.un('propertychange', follow);
  }, [view]);
  const most = pixel * WIDEST_PIXELS;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = ([5, 2].find((step) => step * power <= most) ?? 1) * power;
  const width = Math.round(metres / pixel) || 0;
  const [length, unit] = metres >= 1000 ? [metres / 1000, 'km'] : [metres, 'm'];
  return (
    <div class="scale">
      {length.toLocaleString(locale, { maximumSignificantDigits: 1 })} {unit}
      <svg width={width + 2} height="6" aria-hidden="true">
        <path d={`M1 0v5h${width}v-5`} fill="none" stroke="currentColor" />
      </svg>
    </div>
  );
}
