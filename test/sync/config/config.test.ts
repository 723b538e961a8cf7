import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseConfig } from '../../../src/sync/config/parse.js';

const parse = (text) => parseConfig(text, 'geodelta.yaml');

test.each([
  ['crs: x\npartner:\n  a: {}', /^geodelta.yaml:2: partner is not a known key/],
  ['partners:\n  a:\n    format: gml', /^geodelta.yaml:3: partners.a.format must be one of gas/],
  [
    'partners:\n  a:\n    bbox:\n      - 1\n      - x\n      - 3\n      - 4',
    /^geodelta.yaml:5: partners.a.bbox.1 must be a number, not "x"$/,
  ],
  ['partners:\n  a:\n    bbox: [3, 2, 1, 4]', /:3: partners.a.bbox must have west before east/],
  ['partners:\n  a: { feed: daily }', /:2: partners.a.feed must be on-change, or a cron/],
  ['partners:\n  ../a: {}', /:2: partners.\.\.\/a must be a name/],
  ['partners: [a]', /:1: partners must be a mapping/],
  ['partners:\n  a: {}\n  a: {}', /:3: this is not valid YAML/],
  ['deadline: 3', /:1: deadline must be a duration/],
])('%j is refused with its key and line', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test('every fault is listed at once', () => {
  expect(() => parse('a: 1\nb: 2\nlocks: x')).toThrow(/:1: .*\n.*:2: .*\n.*:3: /);
});

test('names stay text, and a partner inherits what the home sets', () => {
  const { partners } = parse(
    'locks: strict\npartners:\n  constructor:\n  007: { kinds: [1.10, no], hide: Owner, locks: lend }',
  );
  expect(partners.get('constructor').locks).toBe('strict');
  expect(partners.get('007')).toMatchObject({ locks: 'lend', terms: { kinds: ['1.10', 'no'], hide: ['Owner'] } });
});

test('the example is valid, and so is the template with its examples uncommented', () => {
  expect(parse(readFileSync('config/geodelta.yaml', 'utf8')).partners.size).toBeGreaterThan(1);
  const template = readFileSync('config/template.yaml', 'utf8');
  expect(parse(template).partners.size).toBe(0);
  expect([...parse(template.replace(/^# (?=[a-z ])/gm, '')).partners.keys()]).toEqual(['master', 'surveyor']);
});
