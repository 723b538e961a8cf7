// Enforces the layout of src that docs/architecture.md describes: who may import whom, and no import cycles.
//
// The rules are checked here because no tool fits. dependency-cruiser needs Node 22, and Biome's noImportCycles does
// not see a type written as `import('./b.js').B`.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { parseAst } from 'vitest/node';
import { FORMATS } from '../src/codecs/registry.js';

const SRC = new URL('../src/', import.meta.url);

const FRONT = ['sync/', 'language/', 'model/problem.js'];

/** What each part of src may import from the others. Any part may import the model's types. */
const MAY_IMPORT = {
  model: [],
  language: ['model/'],
  codecs: ['model/'],
  diff: ['model/'],
  store: ['model/'],
  sync: [
    'model/',
    'language/',
    'diff/',
    'store/',
    'codecs/examine.js',
    'codecs/registry.js',
    'codecs/report/',
    'codecs/settings.js',
    'codecs/text/',
    'codecs/xml/',
  ],
  daemon: FRONT,
  // Presenting changes and reading numbers in options take two pure helpers of the model.
  cli: [...FRONT, 'daemon/', 'model/change.js', 'model/number.js'],
  'index.ts': FRONT,
  // It runs in a browser, so of sync it takes only what is pure.
  web: ['model/', 'language/', 'sync/base/describe.js', 'sync/mailbox/receipt-text.js', 'sync/records/conflict.js'],
};

/** The folders and loose files of src/sync. Each may import only from the rows below its own. */
const SYNC_ROWS = [
  ['hub', 'worker.ts'],
  ['checkout', 'feeds', 'export', 'history', 'review', 'maintenance', 'portal', 'tools'],
  ['delivery'],
  ['lifecycle', 'rules'],
  ['replica', 'mailbox'],
  ['view'],
  ['records', 'io'],
  ['config', 'crs', 'base'],
  ['threads'],
  ['package-file.ts'],
];

/** The only imports between folders of one row. */
const WITHIN_ROW = { replica: ['mailbox'], config: ['crs', 'base'], crs: ['base'] };

const MOST_LOOSE_FILES = 5;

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

/** What a file imports from src, in any syntax, and the strings that it contains. Paths are relative to src. */
function parse(file, code) {
  const imports = [];
  const strings = [];
  for (const node of nodesOf(parseAst(code, { lang: file.endsWith('x') ? 'tsx' : 'ts' }))) {
    const specifier = node.source?.value ?? node.source?.quasis?.[0].value.cooked;
    if (specifier?.startsWith('.'))
      imports.push({ target: posix.join(posix.dirname(file), specifier), typeOnly: isTypeOnly(node) });
    const text = node.type === 'TemplateElement' ? node.value.cooked : node.type === 'Literal' && node.value;
    if (typeof text === 'string') strings.push(text);
  }
  return { file, imports, strings };
}

const stem = (path) => path.replace(/\.(js|tsx?)$/, '');
const rowOf = (name) => SYNC_ROWS.findIndex((row) => row.map(stem).includes(stem(name)));

function mayImport(file, { target, typeOnly }) {
  const [part, folder] = file.split('/');
  const [targetPart, targetFolder] = target.split('/');
  if (part === 'sync' && targetPart === 'sync')
    return folder === targetFolder || rowOf(targetFolder) > rowOf(folder) || WITHIN_ROW[folder]?.includes(targetFolder);
  const types = part === 'web' ? ['sync/'] : ['model/'];
  return [`${part}/`, ...MAY_IMPORT[part], ...(typeOnly ? types : [])].some((prefix) => target.startsWith(prefix));
}

function layerViolations({ file, imports, strings }) {
  const [part, folder] = file.split('/');
  if (!MAY_IMPORT[part]) return [`${file} is in no known part`];
  if (part === 'sync' && rowOf(folder) < 0) return [`${file} is in no row of sync`];
  const formats = part === 'sync' ? strings.flatMap((text) => FORMAT_NAME.exec(text)?.[0] ?? []) : [];
  return [
    ...imports.filter((entry) => !mayImport(file, entry)).map(({ target }) => `${file} imports ${target}`),
    ...formats.map((format) => `${file} names ${format}`),
  ];
}

/** Starts at the file that sorts first, so that the text does not depend on where the search came in. */
function describeCycle(files) {
  const first = files.indexOf(files.toSorted()[0]);
  return `cycle: ${[...files.slice(first), ...files.slice(0, first + 1)].join(' > ')}`;
}

/** A depth-first search. Each import that leads back to a file on the current path closes a cycle. */
function cycles(modules) {
  const byStem = new Map(modules.map((module) => [stem(module.file), module]));
  const done = new Set();
  const found = [];
  function visit({ file, imports }, path) {
    if (path.includes(file)) found.push(describeCycle(path.slice(path.indexOf(file))));
    else if (!done.has(file)) {
      for (const next of imports.flatMap(({ target }) => byStem.get(stem(target)) ?? [])) visit(next, [...path, file]);
      done.add(file);
    }
  }
  for (const module of modules) visit(module, []);
  return found;
}

function looseFiles(files) {
  const { length } = files.filter((file) => posix.dirname(file) === 'sync');
  return length > MOST_LOOSE_FILES ? [`sync has ${length} loose files`] : [];
}

/** `sources` has the code of each file, by its path in src. */
function violations(sources) {
  const files = Object.keys(sources).sort();
  const modules = files.map((file) => parse(file, sources[file]));
  return [...new Set([...modules.flatMap(layerViolations), ...cycles(modules), ...looseFiles(files)])];
}

test('src keeps to its layers, and has no import cycle', () => {
  const files = readdirSync(SRC, { recursive: true })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => /\.tsx?$/.test(file));
  expect(files).toContain('model/feature.ts');
  const sources = Object.fromEntries(files.map((file) => [file, readFileSync(new URL(file, SRC), 'utf8')]));
  expect(violations(sources)).toEqual([]);
});

test.each([
  ['model/a.ts', "import type { B } from '../diff/b.js';", 'imports diff/b.js'],
  ['codecs/gas/a.ts', "import {\n  b,\n} from '../../store/b.js';", 'imports store/b.js'],
  ['diff/a.ts', "export * from '../codecs/registry.js';", 'imports codecs/registry.js'],
  ['store/a.ts', "type B = import('../sync/b.js').B;", 'imports sync/b.js'],
  ['sync/hub/a.ts', "const b = () => import('../../cli/b.js');", 'imports cli/b.js'],
  ['sync/hub/a.ts', "import '../../daemon/b.js';", 'imports daemon/b.js'],
  ['sync/hub/a.ts', "import '../../codecs/other/codec.js';", 'imports codecs/other/codec.js'],
  ['sync/hub/a.ts', "const b = format === 'gas';", 'names gas'],
  ['sync/hub/a.ts', 'const b = `a SWING file`;', 'names SWING'],
  ['cli/a.ts', "import { b } from '../store/b.js';", 'imports store/b.js'],
  ['cli/a.ts', "import { trace } from '../model/curves.js';", 'imports model/curves.js'],
  ['daemon/a.ts', "import { b } from '../cli/b.js';", 'imports cli/b.js'],
  ['index.ts', "export { b } from './daemon/b.js';", 'imports daemon/b.js'],
  ['web/a.tsx', "import { b } from '../sync/status.js'; <p />;", 'imports sync/status.js'],
  ['diff/a.ts', "import type { B } from '../store/b.js';", 'imports store/b.js'],
  ['store/a.ts', "import type { B } from '../diff/b.js';", 'imports diff/b.js'],
  ['store/a.ts', "import '../codecs/text/b.js';", 'imports codecs/text/b.js'],
  ['codecs/a.ts', "import '../diff/b.js';", 'imports diff/b.js'],
  ['sync/delivery/a.ts', "import '../feeds/b.js';", 'imports sync/feeds/b.js'],
  ['sync/records/a.ts', "import type { B } from '../view/b.js';", 'imports sync/view/b.js'],
  ['sync/base/a.ts', "const b = () => import('../hub/b.js');", 'imports sync/hub/b.js'],
  ['sync/review/a.ts', "import '../checkout/b.js';", 'imports sync/checkout/b.js'],
  ['sync/io/a.ts', "import '../records/b.js';", 'imports sync/records/b.js'],
  ['sync/mailbox/a.ts', "import '../replica/b.js';", 'imports sync/replica/b.js'],
  ['sync/crs/a.ts', "import '../config/b.js';", 'imports sync/config/b.js'],
  ['sync/base/a.ts', "import '../crs/b.js';", 'imports sync/crs/b.js'],
  ['sync/package-file.ts', "import './base/b.js';", 'imports sync/base/b.js'],
  ['sync/hub/a.ts', "import '../misc/b.js';", 'imports sync/misc/b.js'],
  ['sync/misc/a.ts', '', 'is in no row of sync'],
  ['misc/a.ts', '', 'is in no known part'],
])('the checker catches in %s: %j', (file, code, violation) => {
  expect(violations({ [file]: code })).toEqual([`${file} ${violation}`]);
});

test.each([
  ['sync/hub/a.ts', "// As in 'gas'; see import '../cli/b.js'.\nconst gasket = 'gasket';"],
  ['cli/a.ts', "import type { Box } from '../model/geometry.js'; import '../daemon/b.js'; import 'commander';"],
  ['sync/hub/a.ts', "import './b.js'; import '../review/b.js'; import '../base/b.js';"],
  ['sync/replica/a.ts', "import '../mailbox/b.js';"],
  ['sync/config/a.ts', "import '../crs/b.js'; import '../base/b.js';"],
  ['sync/base/a.ts', "import '../package-file.js';"],
])('the checker passes in %s: %j', (file, code) => {
  expect(violations({ [file]: code })).toEqual([]);
});

test.each([
  "import { a } from './a.js';",
  "import type { A } from './a.js';",
  "export type { A } from './a.js';",
  "export * from './a.js';",
  "const a = () => import('./a.js');",
  "type A = import('./a.js').A;",
  "type A = typeof import('./a.js');",
])('the checker catches a cycle that is closed by %j', (code) => {
  const sources = { 'web/a.ts': "import './b.js';", 'web/b.tsx': "import './c.js';", 'web/c.ts': code };
  expect(violations(sources)).toEqual(['cycle: web/a.ts > web/b.tsx > web/c.ts > web/a.ts']);
});

test('two paths to one file are no cycle', () => {
  const sources = {
    'diff/a.ts': "import './b.js'; import './c.js';",
    'diff/b.ts': "import './c.js';",
    'diff/c.ts': '',
  };
  expect(violations(sources)).toEqual([]);
});

test('the checker allows five loose files in sync, and catches the sixth', () => {
  const loose = (names) => violations(Object.fromEntries([...names].map((name) => [`sync/${name}.ts`, ''])));
  expect(loose('abcde').filter((violation) => violation.includes('loose'))).toEqual([]);
  expect(loose('abcdef')).toContain('sync has 6 loose files');
});
