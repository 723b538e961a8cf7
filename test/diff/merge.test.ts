import { expect, test } from 'vitest';
import { EXACT } from '../../src/diff/equal.js';
import { merge } from '../../src/diff/merge.js';
import { point } from '../model/support.js';

const FIELD = { part: 'properties', name: 'DN' };
const NOTHING = { edits: [], conflicts: [], lagging: [] };

const pipe = (properties, geometries = []) => ({ kind: 'pipe', id: '1', properties, geometries });
const state = (value) => pipe(value === undefined ? [] : [['DN', value]]);

/** A base in brackets has a value that the sender has left behind. */
function baseOf(value) {
  return Array.isArray(value) ? { state: state(value[0]), passed: ['properties/DN'] } : { state: state(value) };
}

const edit = (value) => ({ edits: [{ ...FIELD, value }] });
const conflict = (base, hub, partner) => ({ conflicts: [{ ...FIELD, base, hub, partner }] });
const lag = { lagging: [FIELD] };

test.each([
  ['nobody edits', ['a'], 'a', 'a', {}],
  ['the partner edits', ['a'], 'a', 'b', edit('b')],
  ['the partner adds', [undefined], undefined, 'b', edit('b')],
  ['the partner removes', ['a'], 'a', undefined, edit(undefined)],
  ['the hub edits', ['a'], 'b', 'a', lag],
  ['the hub adds', [undefined], 'b', undefined, lag],
  ['the hub removes', ['a'], undefined, 'a', lag],
  ['both edit alike', ['a'], 'b', 'b', {}],
  ['both edit', ['a'], 'b', 'c', conflict('a', 'b', 'c')],
  ['both add', [undefined], 'b', 'c', conflict(undefined, 'b', 'c')],
  ['the hub removes what the partner edits', ['a'], undefined, 'c', conflict('a', undefined, 'c')],
  ['the partner removes what the hub edits', ['a'], 'b', undefined, conflict('a', 'b', undefined)],
  ['the partner holds its earliest base', ['a', 'b', 'c'], 'c', 'a', lag],
  ['the partner holds a base in between', ['a', 'b', 'c'], 'c', 'b', lag],
  ['the partner may not have seen the edit that it was sent', ['a', 'b'], 'b', 'c', conflict('a', 'b', 'c')],
  ['a value left behind may come back with a late file', [['a'], 'b'], 'b', 'a', lag],
  ['a value left behind contests nothing', [['a'], 'b'], 'b', 'c', edit('c')],
  ['a partial record is silent', ['a'], 'a', undefined, {}, { partial: true }],
  ['a partial record clears', ['a'], 'a', '', edit(''), { partial: true }],
  ['a blank is a value', [undefined], undefined, '', edit('')],
  ['a blank is absent', [undefined], undefined, '', {}, { rules: { blankIsAbsent: true } }],
])('%s', (_, bases, hub, partner, expected, options = {}) => {
  const input = { bases: bases.map(baseOf), hub: state(hub), partner: state(partner), partial: false, rules: EXACT };
  expect(merge({ ...input, ...options })).toEqual({ ...NOTHING, ...expected });
});

test('a value that only a doubtful base has is put to the owner', () => {
  const bases = [{ state: state('b') }, { state: state('a'), doubtful: true, passed: true }];
  const input = { bases, hub: state('b'), partial: false, rules: EXACT };
  expect(merge({ ...input, partner: state('a') }).conflicts).toEqual([
    { ...conflict('b', 'b', 'a').conflicts[0], setBack: true },
  ]);
  expect(merge({ ...input, partner: state('c') })).toEqual({ ...NOTHING, ...edit('c') });
});

test('fields merge apart, even a property and a geometry of one name', () => {
  const version = (value, x) => pipe([['DN', value]], [['DN', [point(x, 0)]]]);
  const bases = [{ state: version('a', 1) }];
  expect(merge({ bases, hub: version('b', 1), partner: version('a', 2), partial: false, rules: EXACT })).toEqual({
    edits: [{ part: 'geometries', name: 'DN', value: [point(2, 0)] }],
    conflicts: [],
    lagging: [FIELD],
  });
});
