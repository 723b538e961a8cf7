import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Frame } from '../../../src/sync/crs/frame.js';
import { hasSecondThread } from '../../../src/sync/threads/thread.js';
import { convertedAhead } from '../../../src/sync/view/convert-ahead.js';

const newFrame = () => new Frame('EPSG:5514', { crs: '+proj=laea +lat_0=52 +lon_0=10 +ellps=GRS80' });

function versionOf(n) {
  const at = (step) => ({ x: -750_000 + 13.7 * n + step, y: -1_050_000 - 3.1 * n });
  const shapes = [
    {
      type: 'line',
      vertices: [at(0), { ...at(5), z: 200, join: { type: 'radius', radius: 9, large: false } }, at(13.7)],
    },
    { type: 'text', text: 'a', at: at(1), angle: 0.5 },
  ];
  return { feature: n % 7 ? { kind: 'pipe', id: `${n}`, properties: [], geometries: [['g', shapes]] } : undefined };
}

const BATCHES = Array.from({ length: 6 }, (_, i) => Array.from({ length: 40 }, (_, k) => versionOf(40 * i + k)));
const show = (frame, batch) => batch.map(({ feature }) => feature && frame.map(feature, 'show'));

async function* batches() {
  yield* BATCHES;
}

test.runIf(hasSecondThread())('the results and their order are the same, however far the worker has come', async () => {
  const [frame, plain] = [newFrame(), newFrame()];
  const shown = [];
  let fromWorker = 0;
  for await (const batch of convertedAhead(frame, batches(), (versions) => versions, 1)) {
    const { share } = frame.shared;
    if (share && shown.length % 2) {
      while (Atomics.load(share.job.progress, 0) > 0) await sleep(5);
      const positions = frame.exactPositions(batch.flatMap(({ feature }) => feature ?? []));
      fromWorker += positions.filter((position) => share.resultFor(position)).length;
    }
    shown.push(show(frame, batch));
  }
  expect(shown).toEqual(BATCHES.map((batch) => show(plain, batch)));
  expect(fromWorker).toBeGreaterThan(500);
});

test('a small job is not shared', async () => {
  const frame = newFrame();
  const shares = [];
  for await (const batch of convertedAhead(frame, batches(), (versions) => versions)) {
    shares.push(frame.shared.share);
    show(frame, batch);
  }
  expect(shares).toEqual(BATCHES.map(() => undefined));
});
