import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Runs } from '../../../src/codecs/dxf/runs.js';
import { propertyStrings, sizeBoundOf, sizeOf } from '../../../src/codecs/dxf/xdata.js';
import { read, section, tags } from './support.js';

const point = (id, shape) => {
  const part = JSON.stringify({ of: ['geometry'], geometry: 0, shape, box: [shape, 0, shape, 0] });
  return `0 POINT|8 well|10 ${shape}|20 0|1001 GEODELTA|1000 _kind=well|1000 _id=${id}|1000 _part=${part}`;
};
const LAYER = '0 LAYER|2 well|1001 GEODELTA|1000 _kind=well';
const drawing = (entities) => section('TABLES', LAYER) + section('ENTITIES', ...entities) + tags('0 EOF');

test('a feature has all its entities wherever they stand, and comes where the first of them does', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.constantFrom('a', 'b', 'c', undefined), { minLength: 1 }), async (ids) => {
      const entities = ids.map((id, i) => (id ? point(id, i) : `0 POINT|8 other|10 ${i}|20 0`));
      const { features, problems } = await read(drawing(entities), { sizes: [150] });
      const placesOf = (id) => ids.flatMap((its, i) => (its === id ? [i] : []));
      expect(problems).toEqual([]);
      expect(features.map(({ geometries }) => geometries[0][1].map(({ at }) => at.x))).toEqual([
        ...placesOf(undefined).map((place) => [place]),
        ...[...new Set(ids)].filter(Boolean).map(placesOf),
      ]);
    }),
  );
});

test('that holds too where new IDs are mistaken for seen ones', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(12), { size: 'medium' }), (ids) => {
      const entities = ids.map((id, line) => ({ ref: { kind: 'k', id: String(id) }, line }));
      const runs = new Runs({ table: () => new Map() }, 8);
      for (const entity of entities) if (!runs.extend(entity.ref, entity.line)) runs.displace(entity);
      const features = [];
      const run = [];
      for (const entity of entities) {
        if (runs.passesOver(entity.line)) continue;
        if (run[0] && run[0].ref.id !== entity.ref.id) features.push(...runs.close(run.splice(0)));
        run.push(entity);
      }
      features.push(...runs.close(run));
      expect(features).toEqual([...new Set(ids)].map((id) => entities.filter(({ line }) => ids[line] === id)));
    }),
  );
});

test('a broken entity is reported once, whether it stands with its feature or not', async () => {
  const broken = (id, shape) => point(id, shape).replace('20 0', '20 x');
  const { keys } = await read(drawing([point('a', 0), broken('b', 0), broken('a', 1), point('', 0)]));
  expect(keys.sort()).toEqual(['bad-dxf.xdata', 'bad-number.dxf', 'bad-number.dxf']);
});

test('the quick bound is never below the size of a property', () => {
  const text = fc.string({ unit: fc.constantFrom(...' =_%Až😀\n', '\ud800', '\ud800'.repeat(50)), size: 'medium' });
  fc.assert(
    fc.property(text, fc.oneof(text, fc.array(text, { maxLength: 3 })), (name, value) => {
      expect(sizeBoundOf(name, value)).toBeGreaterThanOrEqual(sizeOf(propertyStrings(name, value)));
    }),
  );
});
