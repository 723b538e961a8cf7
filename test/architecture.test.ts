import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { parseAst } from 'vitest/node';
import { FORMATS } from '../src/codecs/registry.js';

const SRC = new URL('../src/', import.meta.url);

const FRONT = ['sync/', 'model/problem.js'];

/** What each part of src may import from the others. Any part may import the model's types. */
const MAY_IMPORT = {
  model: [],
  codecs: ['model/'],
  diff: ['model/'],
  store: ['model/'],
  sync: ['model/', 'diff/', 'store/', 'codecs/registry.js', 'codecs/text/', 'codecs/xml/'],
  daemon: FRONT,
  // Presenting changes and reading numbers in options take two pure helpers of the model.
  cli: [...FRONT, 'daemon/', 'model/change.js', 'model/number.js'],
  'index.ts': FRONT,
  // It runs in a browser, so of sync it takes only what is pure.
  web: ['model/', 'sync/base/describe.js', 'sync/records/conflict.js'],
};

const FORMAT_NAMES = [
  'gas',
  'swing',
  'gpx',
  'okstra',
  'sost',
  'geojson',
  ...FORMATS.filter(({ carrier }) => !carrier).map(({ name }) => name),
];
const FORMAT_NAME = new RegExp(`\\b(${FORMAT_NAMES.join('|')})\\b`, 'i');

function* nodesOf(node) {
  if (typeof node !== 'object' || node === null) return;
  yield node;
  for (const child of Object.values(node)) yield* nodesOf(child);
}

const isTypeOnly = ({ type, importKind, exportKind }) =>
  type === 'TSImportType' || (importKind ?? exportKind) === 'type';

/** `file` is relative to src. */
function violations(file, code) {
  const [part] = file.split('/');
  if (!MAY_IMPORT[part]) return [`${file} is in no known part`];
  const found = [];
  for (const node of nodesOf(parseAst(code, { lang: file.endsWith('x') ? 'tsx' : 'ts' }))) {
    const specifier = node.source?.value ?? node.source?.quasis?.[0].value.cooked;
    if (specifier?.startsWith('.')) {
      const target = posix.join(posix.dirname(file), specifier);
      const types = part === 'web' ? ['sync/'] : ['model/'];
      const allowed = [`${part}/`, ...MAY_IMPORT[part], ...(isTypeOnly(node) ? types : [])];
      if (!allowed.some((prefix) => target.startsWith(prefix))) found.push(`${file} imports ${target}`);
    }
    const text = node.type === 'TemplateElement' ? node.value.cooked : node.type === 'Literal' && node.value;
    const format = part === 'sync' && typeof text === 'string' && FORMAT_NAME.exec(text);
    if (format) found.push(`${file} names ${format[0]}`);
  }
  return found;
}

test('the folders of src import only in the directions of the design', () => {
  const files = readdirSync(SRC, { recursive: true })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => /\.tsx?$/.test(file));
  expect(files).toContain('model/feature.ts');
  expect(files.flatMap((file) => violations(file, readFileSync(new URL(file, SRC), 'utf8')))).toEqual([]);
});

test.each([
  ['model/a.ts', "import type { B } from '../diff/b.js';", 'imports diff/b.js'],
  ['codecs/gas/a.ts', "import {\n  b,\n} from '../../store/b.js';", 'imports store/b.js'],
  ['diff/a.ts', "export * from '../codecs/registry.js';", 'imports codecs/registry.js'],
  ['store/a.ts', "type B = import('../sync/b.js').B;", 'imports sync/b.js'],
  ['sync/a.ts', "const b = () => import('../cli/b.js');", 'imports cli/b.js'],
  ['sync/a.ts', "import '../daemon/b.js';", 'imports daemon/b.js'],
  ['sync/a.ts', "import '../codecs/other/codec.js';", 'imports codecs/other/codec.js'],
  ['sync/a.ts', "const b = format === 'gas';", 'names gas'],
  ['sync/a.ts', 'const b = `a SWING file`;', 'names SWING'],
  ['cli/a.ts', "import { b } from '../store/b.js';", 'imports store/b.js'],
  ['cli/a.ts', "import { trace } from '../model/curves.js';", 'imports model/curves.js'],
  ['daemon/a.ts', "import { b } from '../cli/b.js';", 'imports cli/b.js'],
  ['index.ts', "export { b } from './daemon/b.js';", 'imports daemon/b.js'],
  ['web/a.tsx', "import { b } from '../sync/status.js'; <p />;", 'imports sync/status.js'],
  ['misc/a.ts', '', 'is in no known part'],
])('the checker catches in %s: %j', (file, code, violation) => {
  expect(violations(file, code)).toEqual([`${file} ${violation}`]);
});

test.each([
  ['sync/a.ts', "// As in 'gas'; see import '../cli/b.js'.\nconst gasket = 'gasket';"],
  ['cli/a.ts', "import type { Box } from '../model/geometry.js'; import '../daemon/b.js'; import 'commander';"],
])('the checker passes in %s: %j', (file, code) => {
  expect(violations(file, code)).toEqual([]);
});
