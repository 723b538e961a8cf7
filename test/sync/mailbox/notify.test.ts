import { expect, test } from 'vitest';
import { invocationOf } from '../../../src/sync/mailbox/notify.js';

test('on Windows, a batch file with arguments is run by the shell, each word in quotes', () => {
  const command = ['C:\\My Tools\\tell.CMD', '--to', 'GIS & maps'];
  expect(invocationOf(command, '.', 'win32')).toEqual({
    program: '"C:\\My Tools\\tell.CMD" "--to" "GIS & maps"',
    args: [],
    shell: true,
  });
  expect(invocationOf(command, '.', 'linux').shell).toBe(false);
  expect(invocationOf(['tell.exe', '--to'], '.', 'win32').shell).toBe(false);
});
