import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, test } from 'vitest';
import { init, openHub } from '../../src/index.js';
import { tempFolder } from '../support/home.js';
import { expectWholeAndCarryOn, FIXTURE } from './released.js';

test.each(['store', 'backup'])('a %s of format version 1 opens whole, and carries on', async (form) => {
  const root = tempFolder();
  if (form === 'store') cpSync(FIXTURE, root, { recursive: true });
  else await init(root);
  const hub = await openHub(root);
  onTestFinished(() => hub.close());
  if (form === 'backup') await hub.restore(join(FIXTURE, 'home.backup'));
  await expectWholeAndCarryOn(hub, root);
});
