import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changeLines } from '../../../src/cli/change-text.js';
import { describeValue } from '../../../src/sync/base/describe.js';
import { diff } from '../../../src/sync/tools/diff.js';
import { gas, pipe } from '../../support/gas.js';
import { save, tempFolder } from '../../support/home.js';

async function diffText(before, after) {
  const [folder, lines] = [tempFolder(), []];
  await diff(save(folder, before), save(folder, after), {
    onChange: (change, fields) => void lines.push(...changeLines(change, fields)),
  });
  return lines.join('\n');
}

const gpx = (body) =>
  `<?xml version="1.0"?><gpx version="1.1" creator="t" xmlns="http://www.topografix.com/GPX/1/1" xmlns:g="http://www.garmin.com/xmlschemas/GpxExtensions/v3">${body}</gpx>`;

test('diff marks a changed address at the end of a long Garmin extension', async () => {
  const categories = '<g:Category>Restaurants and cafes</g:Category>'.repeat(8);
  const waypoint = (street) =>
    gpx(
      `<wpt lat="50" lon="14"><name>Cafe</name><extensions><g:WaypointExtension><g:Categories>${categories}</g:Categories><g:Address><g:StreetAddress>${street}</g:StreetAddress></g:Address></g:WaypointExtension></extensions></wpt>`,
    );
  expect(await diffText(waypoint('Main Street 12'), waypoint('Main Street 14'))).toContain('Main Street [-12-]{+14+}');
});

test('diff marks the changed time of a track point far down a track', async () => {
  const point = (i, minute) => `<trkpt lat="50.${i}" lon="14"><time>2026-05-01T10:${minute}:00Z</time></trkpt>`;
  const track = (minute) =>
    gpx(
      `<trk><name>Walk</name><trkseg>${Array.from({ length: 40 }, (_, i) => point(10 + i, i === 20 ? minute : 10)).join('')}</trkseg></trk>`,
    );
  expect(await diffText(track(11), track(12))).toContain('T10:[-11-]{+12+}:00Z');
});

test.each([
  ['a trailing space', 'PE', 'PE ', '"PE{+␣+}"'],
  ['a no-break space', 'PE 80', 'PE\u00a080', '"PE[- -]{+\\u{a0}+}80"'],
  ['an accent in two encodings', 'č', 'c\u030c', '"[-\\u{10d}-]{+c\\u{30c}+}"'],
  ['a plain difference', 'PE', 'PE 100', undefined],
])('diff spells out %s only if it cannot be seen', async (_, before, after, marked) => {
  const text = await diffText(gas(pipe(1, { Material: before })), gas(pipe(1, { Material: after })));
  expect(/differs in: (.*)/.exec(text)?.[1]).toBe(marked);
});

test('a boundary whose corner point has moved shows that corner with its position', () => {
  const corner = (id, x) => ({ x, y: 0, ref: { kind: 'PKT', id } });
  const boundary = (x) => [{ type: 'line', vertices: [corner('1', 0), corner('2', x)] }];
  const field = { part: 'geometries', name: 'shape' };
  expect(describeValue(field, boundary(40), boundary(70))).toBe('line(PKT 1, PKT 2 at 40;0)');
});

/** The paths of all numbers and strings in a value. */
const leaves = (value) =>
  typeof value === 'object'
    ? Object.keys(value).flatMap((key) => leaves(value[key]).map((rest) => [key, ...rest]))
    : [[]];

test('changing any one number or text of a value changes its description', () => {
  const at = (i) => ({ x: i, y: i, z: 1, detail: { time: 'x'.repeat(400) } });
  const joins = [
    { type: 'spline', degree: 3, controls: [at(1)] },
    { type: 'clothoid', startRadius: 1, endRadius: 2 },
  ];
  const line = {
    type: 'line',
    vertices: Array.from({ length: 12 }, (_, i) => ({ ...at(i), ...(i < 2 && { join: joins[i] }) })),
  };
  const values = {
    geometries: [
      ...[0, 1, 2, 3].map((i) => ({ type: 'point', at: at(i), angle: 1, detail: 'a' })),
      { type: 'area', rings: [{ ...line, role: 'outer' }] },
      { type: 'mesh', vertices: [at(0), at(1), at(2)], triangles: [[0, 1, 2]] },
      { type: 'dimension', text: 'a', points: [{ at: { x: 1, y: 1 }, text: 'b' }] },
    ],
    links: Array.from({ length: 60 }, (_, i) => ({ kind: 'pipe', id: String(i), detail: { role: 'a' } })),
    details: { first: 'a'.repeat(500), rest: [1, 'b'.repeat(500)] },
    properties: ['a'.repeat(500), 'b'],
  };
  const cases = Object.entries(values).flatMap(([part, value]) =>
    leaves(value).flatMap((path) => (path.at(-1) === 'type' ? [] : [{ part, path }])),
  );
  fc.assert(
    fc.property(fc.constantFrom(...cases), ({ part, path }) => {
      const changed = JSON.parse(JSON.stringify(values[part]));
      path.slice(0, -1).reduce((inner, key) => inner[key], changed)[path.at(-1)] += 1;
      const field = { part, name: 'a' };
      expect(describeValue(field, changed, values[part])).not.toBe(describeValue(field, values[part], changed));
    }),
    { numRuns: 500 },
  );
});
