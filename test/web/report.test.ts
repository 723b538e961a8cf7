import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../support/cli.js';
import { gas, pipe } from '../support/gas.js';
import { contentOf, save, tempFolder } from '../support/home.js';

const TEXT = '</script><!-- &amp;';
const OLD = gas(pipe(1, { Owner: 'Nováková' }), pipe(2));

function files(fresh = gas(pipe(1, { Note: TEXT, Owner: 'Nováková' }))) {
  const cwd = tempFolder();
  save(cwd, OLD, 'old.xml');
  const path = save(cwd, fresh, 'new.xml');
  return { cwd, diff: (...args) => run(['diff', 'old.xml', path, '--json', ...args], { cwd }) };
}

test('a report holds every change as data that cannot end its element, and no folder or unchanged value', async () => {
  const { cwd, diff } = files();
  const { json } = await diff('--html', 'r.html', '-o', 'changes.xml');
  expect(json).toMatchObject({ inserted: 0, updated: 1, deleted: 1 });
  expect(Object.keys(await contentOf(`${cwd}/changes.xml`))).toEqual(['pipe 1', 'pipe 2']);
  const html = readFileSync(`${cwd}/r.html`, 'utf8');
  const lines = /id="items">(.*?)<\/script>/s.exec(html)[1].trim().split('\n');
  expect(lines.map((text) => JSON.parse(text))).toMatchObject([
    { op: 'update', after: { properties: [['Note', TEXT]] }, fields: [{ name: 'Note' }] },
    { op: 'delete', before: { id: '2' } },
  ]);
  expect(html.match(/<\/script|<!--/gi)).toEqual(['</script', '</script', '</script']);
  expect(html).not.toContain(cwd);
  expect(html).not.toContain('Nováková');
});

test.each([
  ['a broken input', '<ec><fc k="pipe"><f>', 'r.html', 3],
  ['a missing folder', undefined, 'nowhere/r.html', 2],
  ['the name of an input', undefined, 'old.xml', 2],
])('with %s, nothing is written', async (_, fresh, report, code) => {
  const { cwd, diff } = files(fresh);
  expect((await diff('--html', report)).code).toBe(code);
  expect(readdirSync(cwd).sort()).toEqual(['new.xml', 'old.xml']);
  expect(readFileSync(`${cwd}/old.xml`, 'utf8')).toBe(OLD);
});
