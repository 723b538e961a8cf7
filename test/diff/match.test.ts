import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Matcher } from '../../src/diff/match/matcher.js';

const thing = (properties, at, links) => ({
  kind: 'k',
  id: '~',
  properties: Object.entries(properties),
  geometries: at
    ? [
        [
          'g',
          [
            Array.isArray(at[0])
              ? { type: 'line', vertices: at.map(([x, y]) => ({ x, y })) }
              : { type: 'point', at: { x: at[0], y: at[1] } },
          ],
        ],
      ]
    : [],
  links: links && [['to', [{ kind: 'k', id: links }]]],
});

function match(olds, news, options = {}) {
  const matcher = new Matcher({ degrees: false, whole: true, labels: ['name'], ...options });
  for (const [i, old] of olds.entries()) matcher.addOld(old, `k\0~o${i}`);
  for (const [i, fresh] of news.entries()) {
    matcher.observe(fresh);
    matcher.addNew(fresh, `k\0~n${i}`);
  }
  const matches = matcher.run();
  return news.map((_, i) => matches.get(`k\0~n${i}`)).map((found) => found && `${found.old.slice(4)} ${found.by}`);
}

const A = thing({ name: 'A', sym: 'flag' }, [0, 0]);
const track = (...more) => [[0, 0], [100, 0], [200, 50], [300, 50], ...more];

test.each([
  ['renamed in place', [A], [thing({ name: 'B', sym: 'flag' }, [0, 0])], ['0 similarity']],
  ['moved a little', [A], [thing({ name: 'A', sym: 'flag' }, [3, 4])], ['0 similarity']],
  ['moved far, with its own name', [A], [thing({ name: 'A', sym: 'flag' }, [9000, 0])], ['0 similarity']],
  ['moved and renamed', [A], [thing({ name: 'B', sym: 'flag' }, [3, 4])], [undefined]],
  [
    'moved far, with only common values',
    [thing({ sym: 'flag' }, [0, 0])],
    [thing({ sym: 'flag' }, [900, 0]), thing({ sym: 'flag' }, [0, 9000])],
    [undefined, undefined],
  ],
  [
    'between two that are alike',
    [thing({ sym: 'flag' }, [0, 0]), thing({ sym: 'flag' }, [4, 0])],
    [thing({ sym: 'flag' }, [2, 0])],
    [undefined],
  ],
  [
    'split in two',
    [A],
    [thing({ name: 'A', sym: 'flag' }, [1, 0]), thing({ name: 'A', sym: 'flag' }, [-1, 0])],
    [undefined, undefined],
  ],
  ['a track that has grown', [thing({}, track())], [thing({}, track([900, 900]))], ['0 similarity']],
  ['twins', [A, A], [A, A, A], ['0 content', '1 content', undefined]],
  [
    'twins told apart by what they link to',
    [
      thing({ name: 'X', v: '1' }, [0, 0]),
      thing({ name: 'Y' }, [500, 0]),
      thing({ t: 'r' }, undefined, '~o0'),
      thing({ t: 'r' }, undefined, '~o1'),
    ],
    [
      thing({ name: 'X', v: '2' }, [0, 0]),
      thing({ name: 'Y' }, [500, 0]),
      thing({ t: 'r' }, undefined, '~n1'),
      thing({ t: 'r' }, undefined, '~n0'),
    ],
    ['0 similarity', '1 content', '3 content', '2 content'],
  ],
])('%s', (_, olds, news, expected) => {
  expect(match(olds, news)).toEqual(expected);
});

test('a key goes first, and two keys that differ never match', () => {
  const key = () => 'name';
  expect(match([A], [thing({ name: 'A' }, [9e5, 0])], { key })).toEqual(['0 key']);
  expect(match([A], [thing({ name: 'B', sym: 'flag' }, [0, 0])], { key })).toEqual([undefined]);
});

test('in a file that is not whole, a nameless neighbour is another feature', () => {
  const [old, fresh] = [
    [0, 0],
    [3, 0],
  ].map((at) => thing({ sym: 'flag' }, at));
  expect(match([old], [fresh])).toEqual(['0 similarity']);
  expect(match([old], [fresh], { whole: false })).toEqual([undefined]);
});

test('whatever is matched among shuffled, edited features is matched rightly', () => {
  const edits = fc.array(fc.record({ shift: fc.nat(10), state: fc.nat(2) }), { minLength: 1, maxLength: 40 });
  fc.assert(
    fc.property(edits, (changes) => {
      const at = (i, shift) => [(i % 7) * 30 + shift, Math.floor(i / 7) * 30];
      const olds = changes.map((_, i) => thing({ name: `n${i}`, sym: 'flag', state: '0' }, at(i, 0)));
      const news = changes.map(({ shift, state }, i) =>
        thing({ name: `n${i}`, sym: 'flag', state: `${state}` }, at(i, shift)),
      );
      const found = match(olds, news.toReversed()).toReversed();
      expect(found.map((one) => Number.parseInt(one, 10))).toEqual(changes.map((_, i) => i));
    }),
  );
});
