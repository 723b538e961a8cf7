import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Onlooker } from '../faults/onlooker.js';
import { drain, eventually, launch } from '../faults/process.js';
import { World } from '../faults/world.js';
import { tempFolder } from '../support/home.js';

/** Mounts a small disk, or skips the test where that is not allowed. */
function mountDisk(folder, skip) {
  mkdirSync(folder, { recursive: true });
  const { status, stderr } = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=96m', 'tmpfs', folder]);
  if (status !== 0) skip(`a tmpfs cannot be mounted here: ${stderr}`);
  onTestFinished(() => void execFileSync('umount', ['--lazy', folder]));
}

/** Leaves this many kilobytes free. Returns a function that frees the rest. */
function fill(folder, kilobytes) {
  const { bavail, bsize } = statfsSync(folder);
  writeFileSync(join(folder, 'ballast'), Buffer.alloc(bavail * bsize - kilobytes * 1024));
  return () => rmSync(join(folder, 'ballast'));
}

const CASES = [
  ...[0, 64, 3000, 5000].map((free) => ['store', free]),
  ...[0, 16, 7000].map((free) => ['exchange', free]),
  ...[0, 3000].map((free) => ['exchange/a/archive', free]),
  ...[0, 3000, 9000].map((free) => ['.', free]),
];

test.for(CASES)('nothing is lost when the disk of %s fills, from %i kB free', async ([part, free], { skip }) => {
  const root = tempFolder();
  const disk = join(root, part);
  mountDisk(disk, skip);
  const world = new World(root);
  await world.prepare(2);
  const onlooker = new Onlooker(world, () => {});
  onTestFinished(() => onlooker.close());
  world.deliver('a');
  world.deliver('a', 2000);
  world.deliver('a');
  world.deliver('b');
  world.deliverBad('b');
  world.checkIn();

  const release = fill(disk, free);
  // The second start has to recover on a disk that is still full.
  for (let start = 0; start < 2; start++) {
    const daemon = launch(root);
    let ended = false;
    daemon.exited.then(() => {
      ended = true;
    });
    await eventually(() => expect(ended || /no space left/i.test(daemon.output), daemon.output).toBe(true));
    await daemon.stop('SIGTERM');
    expect(daemon.output).toMatch(/no space left/i);
    expect(daemon.output).not.toMatch(/store-damaged|restore a backup|fault in geodelta/);
  }
  release();

  await drain(world);
  await world.audit(onlooker.issued);
  expect(onlooker.faults).toEqual([]);
});
