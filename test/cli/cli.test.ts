import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/all.js';
import { run } from '../support/cli.js';
import { gas, pipe, point } from '../support/gas.js';
import { save, tempFolder } from '../support/home.js';

test('the help of every command has an example', () => {
  for (const command of COMMANDS.flatMap((one) => [one, ...one.commands])) {
    let help = '';
    command
      .configureOutput({
        writeOut: (text) => {
          help += text;
        },
      })
      .outputHelp();
    expect(help).toMatch(new RegExp(`Example:\\n  geodelta .*${command.name()}`));
  }
});

test('diff prints field by field, and keeps text from steering the terminal', async () => {
  const cwd = tempFolder();
  save(cwd, gas(pipe(1, { DN: '100', g: point(1, 2) }), pipe(2, { DN: '1' })), 'a.xml');
  save(cwd, gas(pipe(1, { DN: '150', Note: 'a\u009b31m', g: point(1, 3) })), 'b.xml');
  const { out, code } = await run(['diff', 'a.xml', 'b.xml'], { cwd });
  expect(code).toBe(0);
  expect(out.split('\n')).toEqual([
    '~ pipe 1',
    '    DN: "100" -> "150"',
    '    Note: (none) -> "a\\u{9b}31m"',
    '    shape: point(1;2) -> point(1;3)',
    '- pipe 2',
    '    DN: "1"',
    '0 inserted, 1 updated, 1 deleted',
    '',
  ]);
  expect((await run(['diff', 'a.xml', 'b.xml', '--json'], { cwd })).json).toMatchObject({
    updated: 1,
    changes: [{ op: 'update' }, { op: 'delete' }],
  });
  expect((await run(['diff', 'a.xml', 'a.xml', '--json'], { cwd })).json).toMatchObject({ updated: 0, changes: [] });
});

test('a whole exchange, with its JSON keys and exit codes', async () => {
  const cwd = tempFolder();
  const env = { ...process.env, GEODELTA_HOME: join(cwd, 'home') };
  const geodelta = (line) => run([...line.split(' '), '--json'], { cwd, env });
  expect(await geodelta('status')).toMatchObject({ code: 2, json: { problems: [{ code: 'no-home' }] } });
  await geodelta('init');
  save(env.GEODELTA_HOME, 'partners: { a: {} }', 'geodelta.yaml');
  for (const DN of ['1', '2', '3']) save(cwd, gas(pipe(1, { DN, g: point(-5, -5) })), `${DN}.xml`);
  save(cwd, gas(pipe(1)).slice(0, -9), 'cut.xml');

  expect(await geodelta('import 1.xml')).toMatchObject({
    code: 0,
    json: { inserted: 1, updated: 0, deleted: 0, revision: 1, conflicts: 0 },
  });
  expect(await geodelta('import cut.xml')).toMatchObject({
    code: 3,
    json: { problems: [{ file: 'cut.xml', line: 3 }] },
  });
  expect(await geodelta('inspect cut.xml')).toMatchObject({ code: 3, json: { format: 'gas' } });
  expect((await geodelta('send a')).json).toMatchObject({
    inserted: 1,
    file: expect.stringContaining('feed-000001.xml'),
  });
  expect((await geodelta('checkout a --bbox -9,-9,0,0')).json).toMatchObject({ transaction: 'T1', features: 1 });
  await geodelta('import 2.xml');
  expect(await geodelta('checkin 3.xml --from a')).toMatchObject({
    code: 4,
    json: { conflicts: 1, transaction: 'T1' },
  });
  expect((await geodelta('export --since 1 -o out.xml')).json).toMatchObject({ inserted: 0, updated: 1 });
  expect((await geodelta('status')).json).toMatchObject({ revision: 2, features: 1 });
  expect((await geodelta('log')).json.revisions).toMatchObject([{ revision: 2, file: '2.xml' }, { revision: 1 }]);
  for (const wrong of [
    'send b',
    'import none.xml',
    'export',
    'export -o x --bbox 1,2',
    'export -o no/x',
    'frobnicate',
  ]) {
    expect(await geodelta(wrong)).toMatchObject({ code: 2, json: { error: 'usage' } });
  }
});

test('commands started together take turns at the store', async () => {
  const home = tempFolder();
  await run(['--home', home, 'init']);
  const imports = await Promise.all(
    [1, 2, 3].map((id) => run(['--home', home, 'import', save(home, gas(pipe(id))), '--json'])),
  );
  expect(imports.map(({ json }) => json.revision).sort()).toEqual([1, 2, 3]);
});
