import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compare, editsBetween, fieldChanges } from '../../src/diff/compare.js';
import { EXACT } from '../../src/diff/equal.js';
import { invert } from '../../src/diff/invert.js';
import { squash } from '../../src/diff/squash.js';
import { PARTS, withEdits } from '../../src/model/field.js';
import { mapGeometries, mapVertices } from '../../src/model/vertices.js';
import { feature, foreignFeature } from '../codecs/gas/arbitraries.js';

const IDENTITY = { kind: 'pipe', id: '1' };

/** Few names and values, so that two states often share fields. */
const smallFeature = fc.record({
  properties: fc.uniqueArray(fc.tuple(fc.constantFrom('a', 'b'), fc.constantFrom('', '1', '01', ['1', '2'])), {
    selector: ([name]) => name,
  }),
  geometries: fc.constantFrom([], [['a', []]], [['a', [{ type: 'point', at: { x: 1, y: 2 } }]]]),
});
const present = fc.oneof(feature, foreignFeature, smallFeature, smallFeature).map((f) => ({ ...f, ...IDENTITY }));

/** The states of one feature over time. They recur, and undefined stands for its absence. */
const states = (length) =>
  fc
    .tuple(fc.tuple(present, present, present), fc.array(fc.nat(3), { minLength: length, maxLength: length }))
    .map(([pool, picks]) => picks.map((pick) => structuredClone(pool[pick])));

describe.each([
  ['exact', EXACT],
  ['blank is absent', { blankIsAbsent: true }],
])('under the rules "%s"', (_, rules) => {
  /** What counts of a state, worked out without the code under test. */
  function content(state) {
    const counts = (part, value) => part === 'details' || (value === '' ? !rules.blankIsAbsent : value.length > 0);
    const essential = (key, value) => {
      if (key === 'note') return undefined;
      return value?.ref ? { ...value, x: undefined, y: undefined, z: undefined } : value;
    };
    const fields = (part) => (state[part] ?? []).filter(([, value]) => counts(part, value));
    return state && PARTS.map((part) => new Map(JSON.parse(JSON.stringify(fields(part), essential))));
  }

  function patch(state, change) {
    if (!change) return state;
    expect(content(state)).toEqual(content(change.before));
    return change.op === 'update' ? withEdits(state, editsBetween(change.before, change.after, rules)) : change.after;
  }

  const law = (name, arbitrary, holds) => test(name, () => fc.assert(fc.property(arbitrary, holds)));

  law('patching a with diff(a, b) gives b', states(2), ([a, b]) => {
    const patched = patch(a, compare(a, b, rules));
    expect(content(patched)).toEqual(content(b));
    expect(compare(patched, b, rules)).toBeUndefined();
  });

  law('every edit is needed', fc.tuple(present, present), ([a, b]) => {
    const edits = editsBetween(a, b, rules);
    for (const omitted of edits) {
      const others = edits.filter((edit) => edit !== omitted);
      expect(content(withEdits(a, others))).not.toEqual(content(b));
    }
  });

  law('a change and its inverse cancel', states(2), ([a, b]) => {
    const change = compare(a, b, rules);
    const inverse = change && invert(change);
    expect(inverse).toEqual(compare(b, a, rules));
    expect(content(patch(patch(a, change), inverse))).toEqual(content(a));
    expect(squash(change, inverse, rules)).toBeUndefined();
  });

  law('squashing equals applying in turn', states(5), (story) => {
    const changes = story.slice(1).map((state, i) => compare(story[i], state, rules));
    const forwards = changes.reduce((first, second) => squash(first, second, rules));
    const backwards = changes.reduceRight((second, first) => squash(first, second, rules));
    for (const squashed of [forwards, backwards]) {
      expect(content(patch(story[0], squashed))).toEqual(content(changes.reduce(patch, story[0])));
      expect(squashed?.op).toBe(compare(story[0], story[4], rules)?.op);
    }
  });

  law('the order of fields is no change', present, (a) => {
    const reversed = { ...a, ...Object.fromEntries(PARTS.map((part) => [part, a[part]?.toReversed()])) };
    expect(compare(a, reversed, rules)).toBeUndefined();
  });

  law('notes are no change', present, (a) => {
    const noted = (item) => ({ ...item, note: 'spelled otherwise' });
    const b = {
      ...mapGeometries(mapVertices(a, noted), (shapes) => shapes.map(noted)),
      links: a.links?.map(([name, links]) => [name, links.map(noted)]),
      notes: [['gas:comment', 'new']],
    };
    expect([compare(a, b, rules), compare(b, a, rules)]).toEqual([undefined, undefined]);
  });
});

describe('the nine pairs of operations', () => {
  const [a, b, c] = ['a', 'b', 'c'].map((value) => ({ ...IDENTITY, properties: [['p', value]], geometries: [] }));
  const insert = (after) => ({ op: 'insert', after });
  const update = (before, after) => ({ op: 'update', before, after });
  const remove = (before) => ({ op: 'delete', before });

  test.each([
    [insert(a), update(a, b), insert(b)],
    [insert(a), remove(a), undefined],
    [update(a, b), update(b, c), update(a, c)],
    [update(a, b), remove(b), remove(a)],
    [remove(a), insert(b), update(a, b)],
  ])('$0.op and $1.op squash', (first, second, expected) => {
    expect(squash(first, second, EXACT)).toEqual(expected);
  });

  test.each([
    [insert(a), insert(b)],
    [update(a, b), insert(c)],
    [remove(a), update(a, b)],
    [remove(a), remove(a)],
  ])('$0.op and $1.op are illegal', (first, second) => {
    expect(() => squash(first, second, EXACT)).toThrow(`${second.op} cannot follow ${first.op}`);
  });
});

describe('one field', () => {
  const at = (vertex) => [{ type: 'point', at: { x: 1, y: 2, ...vertex } }];
  const node = (id) => ({ kind: 'node', id });

  test.each([
    ['a leading zero', 'properties', '007', '7', true],
    ['a trailing zero', 'properties', '1.10', '1.1', true],
    ['a blank, under exact rules', 'properties', undefined, '', true],
    ['the order of a list', 'properties', ['a', 'b'], ['b', 'a'], true],
    ['an empty geometry', 'geometries', undefined, [], false],
    ['a millimetre', 'geometries', at({}), at({ x: 1.001 }), true],
    ['a new height', 'geometries', at({}), at({ z: 0 }), true],
    ['a detail of a vertex', 'geometries', at({}), at({ detail: 'a' }), true],
    ['the move of a referenced point', 'geometries', at({ ref: node('1') }), at({ ref: node('1'), x: 9 }), false],
    ['another referenced point', 'geometries', at({ ref: node('1') }), at({ ref: node('2') }), true],
    ['a new reference', 'geometries', at({}), at({ ref: node('1') }), true],
    ['an empty list of links', 'links', undefined, [], false],
    ['another target', 'links', [node('1')], [node('2')], true],
    ['a null detail', 'details', undefined, null, true],
    ['an empty detail', 'details', undefined, [], true],
  ])('%s in %s', (_, part, one, other, differs) => {
    const state = (value) => ({ ...IDENTITY, [part]: value === undefined ? [] : [['f', value]] });
    for (const [before, after] of [
      [one, other],
      [other, one],
    ]) {
      const expected = differs ? [{ part, name: 'f', before, after }] : [];
      expect(fieldChanges(state(before), state(after), EXACT)).toEqual(expected);
      expect(compare(state(before), state(after), EXACT)?.op).toBe(differs ? 'update' : undefined);
    }
  });
});
