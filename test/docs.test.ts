import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../src/cli/commands/all.js';
import { codeOf, TOPICS } from '../src/model/messages/index.js';
import { parseConfig } from '../src/sync/config/parse.js';
import { REASONS } from '../src/sync/records/conflict.js';

const read = (path) => readFileSync(path, 'utf8');
const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const lacking = (page, words) => [...new Set(words)].filter((word) => !read(page).includes(word));

const KEYS = TOPICS.flatMap(Object.keys);

test('the documented problem codes are exactly those of the catalogue', () => {
  const firstCells = read('docs/problems.md')
    .match(/^\| `[^|]*/gm)
    .join('');
  const documented = [...firstCells.matchAll(/`([^`]+)`/g)].map(([, code]) => code);
  expect(new Set(documented)).toEqual(new Set(KEYS.map(codeOf)));
});

test('no message key stands in two topics', () => {
  expect(KEYS.filter((key, i) => KEYS.indexOf(key) !== i)).toEqual([]);
});

test('every reason for holding a delivery is documented', () => {
  expect(
    lacking(
      'docs/exchange.md',
      Object.keys(REASONS).map((reason) => `\`${reason}\``),
    ),
  ).toEqual([]);
});

test('every command and flag is documented', () => {
  const code = read('docs/commands.md')
    .replace(/^```.*?^```/gms, '')
    .match(/`[^`]+`/g);
  const commands = COMMANDS.flatMap((command) => [command, ...command.commands]);
  const names = commands.map((command) =>
    COMMANDS.includes(command) ? command.name() : `${command.parent.name()} ${command.name()}`,
  );
  expect(names.filter((name) => !code.some((span) => new RegExp(`^\`${name}[ \`]`).test(span)))).toEqual([]);

  // Whole words, since `-o` is also a part of "check-out".
  const words = new Set(code.flatMap((span) => span.split(/[^\w-]+/)));
  const flags = commands.flatMap(({ options }) => options.map(({ short, long }) => short ?? long));
  expect(flags).toContain('-o');
  expect(flags.filter((flag) => !words.has(flag))).toEqual([]);
});

test.each(['x:', 'daemon: { x: }', 'partners: { a: { x: } }'])(
  'every configuration key beside %j is documented',
  (text) => {
    let keys = [];
    try {
      parseConfig(text, 'geodelta.yaml');
    } catch (cause) {
      keys = cause.message.split('the keys are ')[1].split(', ');
    }
    expect(keys.length).toBeGreaterThan(3);
    expect(
      lacking(
        'docs/configuration.md',
        keys.map((key) => `\`${key}\``),
      ),
    ).toEqual([]);
  },
);

test('every link leads to a file', () => {
  const paths = ['README.md', ...filesIn('docs', '.md')].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, path]) => join(dirname(page), path)),
  );
  expect(paths).toContain(join('docs', 'problems.md'));
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
});
