import { expect, test } from 'vitest';
import { projectRow } from '../../../src/codecs/table/project.js';
import { reconcileRow } from '../../../src/codecs/table/reconcile.js';

const row = (vertices, more = {}) => ({
  kind: 'k',
  id: '1',
  properties: [],
  geometries: [['geometry', [{ type: 'line', vertices }]]],
  ...more,
});
const bend = (y, z?) => [
  { x: 1000, y: 0, z },
  { x: 1010, y, z },
  { x: 1020, y: 0, z },
];

test('an arc that comes back in other steps is as it was sent, with or without curves', () => {
  const arc = row([
    { x: 1000, y: 0, join: { type: 'arc', via: { x: 1010, y: 10 } } },
    { x: 1020, y: 0 },
  ]);
  const angles = Array.from({ length: 179 }, (_, i) => ((179 - i) * Math.PI) / 180);
  const steps = angles.map((angle) => ({ x: 1010 + 10 * Math.cos(angle), y: 10 * Math.sin(angle) }));
  const returned = row([{ x: 1000, y: 0 }, ...steps, { x: 1020, y: 0 }]);
  for (const curves of [true, false]) {
    const sent = projectRow(arc, () => {}, { curves });
    expect(reconcileRow(returned, sent).geometries).toEqual(sent.geometries);
  }
});

test('a vertex of a gentle bend that has moved by 2 cm is an edit', () => {
  expect(reconcileRow(row(bend(1.02)), row(bend(1)))).toEqual(row(bend(1.02)));
});

test('heights of 0 are dropped only where none were sent', () => {
  expect(reconcileRow(row(bend(2, 0)), row(bend(1)))).toEqual(row(bend(2)));
  expect(reconcileRow(row(bend(1, 0)), row(bend(1, 5)))).toEqual(row(bend(1, 0)));
  expect(reconcileRow(row(bend(1, 5)), row(bend(1)))).toEqual(row(bend(1, 5)));
});

test('a DATETIME keeps the spelling that was sent, and a text does not', () => {
  const at = (time, more?) => row([], { properties: [['at', time]], ...more });
  const typed = { notes: [['table:types', [['at', 'datetime']]]] };
  const sent = '2024-03-01T10:30:00+01:00';
  expect(reconcileRow(at('2024-03-01T09:30:00Z', typed), at(sent)).properties).toEqual([['at', sent]]);
  expect(reconcileRow(at('2024-03-01T09:31:00Z', typed), at(sent)).properties).toEqual([
    ['at', '2024-03-01T09:31:00Z'],
  ]);
  expect(reconcileRow(at('2024-03-01T09:30:00Z'), at(sent)).properties).toEqual([['at', '2024-03-01T09:30:00Z']]);
});

test('measures of 0 are dropped only where none were sent', () => {
  const measured = (m) => row(bend(1).map((vertex) => ({ ...vertex, detail: { 'gpkg:measure': m } })));
  expect(reconcileRow(measured(0), row(bend(1)))).toEqual(row(bend(1)));
  expect(reconcileRow(measured(0), measured(5))).toEqual(measured(0));
  expect(reconcileRow(measured(5), row(bend(1)))).toEqual(measured(5));
});

test('a column WKT is dropped only where it repeats the geometry', () => {
  const kept = (text) => reconcileRow(row(bend(2), { properties: [['WKT', text]] }), row(bend(1))).properties.length;
  const texts = [1, 2, 3].map((y) => `LINESTRING (1000 0,1010 ${y},1020 0)`);
  expect([...texts, 'unknown'].map(kept)).toEqual([0, 0, 1, 1]);
});
