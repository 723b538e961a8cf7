import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

test('systemd accepts the unit without a remark', () => {
  const { status, stdout, stderr } = spawnSync('systemd-analyze', ['verify', './config/geodelta.service'], {
    encoding: 'utf8',
  });
  expect([status, (stdout + stderr).split('\n').filter((line) => line.includes('geodelta'))]).toEqual([0, []]);
});
