import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { plGml } from '../../../src/codecs/pl-gml/codec.js';
import { idOf as featureId, identityOf } from '../../../src/codecs/pl-gml/identity.js';
import { convert, diff, patch } from '../../../src/index.js';
import { counts, entriesOf, save, tempFolder, writeFeatures } from '../../support/home.js';
import { byKey } from '../okstra/support.js';
import { swingFile } from '../swing/arbitraries.js';
import { examplePath, FIXTURES, fixturePath, gesut, gmlId, height, idOf, label, pipe, V1, V2, V3 } from './support.js';

const project = (feature) => plGml.project(feature, () => {});

test.each([...FIXTURES.map(fixturePath), examplePath('register.gml'), examplePath('division.gml')])(
  'what is written of %s reads the same, with its closed versions',
  async (path) => {
    const output = join(tempFolder(), 'out.gml');
    expect((await convert(path, { output })).problems).toEqual([]);
    const states = async (file) =>
      (await entriesOf(file)).map(({ feature, mark, earlier = [] }) => [
        mark,
        byKey([feature]),
        earlier.map((state) => [state.properties, state.details[0]]),
      ]);
    expect(await states(output)).toEqual(await states(path));
  },
);

/** Names that mean something to the format, for features of another to have. */
const name = fc.constantFrom(
  ...[
    'idIIP',
    'idIIP_',
    'koniecObiekt',
    'startObiekt',
    'startWersjaObiekt',
    'cyklZyciaObiektu/a',
    'geometria',
    'geometry',
  ],
  ...['rzednaObiektu', 'srednica', 'obiektPrzedstawiany', 'PrezentacjaGraficzna/a', 'gml:identifier', 'a b', 'ż'],
);
const kind = fc.constantFrom(
  'GES_PrzewodGazowy',
  'OT_Ogrodzenia',
  'BDZ_Kraweznik',
  'EGB_Budynek',
  'PrezentacjaGraficzna',
  'pipe',
);
const disguised = fc
  .tuple(swingFile, fc.infiniteStream(name), fc.infiniteStream(kind))
  .map(([features, names, kinds]) => {
    const renamed = (fields = []) => [...new Map(fields.map(([, value]) => [names.next().value, value]))];
    return features.map((feature, i) => ({
      kind: kinds.next().value,
      id: `${feature.id}${i}`,
      properties: renamed(feature.properties),
      geometries: renamed(feature.geometries),
      links: renamed(feature.links),
    }));
  });

test('a feature of another format reads back as its projection, and projecting again changes nothing', async () => {
  const folder = tempFolder();
  await fc.assert(
    fc.asyncProperty(fc.oneof(swingFile, disguised), async (features) => {
      const projected = features.map(project);
      expect(byKey(projected.map(project))).toEqual(byKey(projected));
      const read = await entriesOf(await writeFeatures(folder, 'pl-gml', features, 'EPSG:2177'));
      expect(byKey(read.map(({ feature }) => feature))).toEqual(byKey(projected));
    }),
    { numRuns: 60, endOnFailure: true },
  );
});

test('any ID can be read back from its identity, which fits the schemas unless the ID is long', () => {
  const piece = fc
    .tuple(fc.uuid(), fc.integer({ min: 2, max: 999 }))
    .map(([uuid, n]) => `PL.PZGiK.1.EGiB_${uuid}-${n}`);
  const short = fc.oneof(
    fc.string({ minLength: 1, maxLength: 23 }),
    fc.uuid(),
    piece,
    piece.map((id) => id.toUpperCase()),
  );
  fc.assert(
    fc.property(short, fc.string({ unit: 'grapheme', minLength: 1 }), (id, other) => {
      fc.pre(!other.includes('\0'));
      for (const one of [id, other]) expect(featureId(identityOf({ kind: 'k', id: one }))).toBe(one);
      const { namespace, local } = identityOf({ kind: 'k', id });
      expect(`${namespace} ${local}`).toMatch(/^PL\.[A-Za-z]{1,6}\.\d{1,6}\.\w{1,8} \w{8}(-\w{4}){3}-\w{12}$/);
    }),
  );
});

const version = fc.constantFrom(V1, V2, V3);
const state = fc.record({
  version,
  diameter: fc.constantFrom('63', '90'),
  route: fc.constantFrom([0, 1, 5], [5, 1, 0], [0, 3]),
  links: fc.subarray([gmlId(7), gmlId(8, V2)]),
  east: fc.option(fc.nat(2)),
});
const network = fc
  .tuple(fc.array(fc.option(state), { maxLength: 4 }), version)
  .map(([pipes, own]) =>
    gesut(
      height(7, { version: own }),
      ...pipes.flatMap((one, n) => (one ? [pipe(n, one), ...(one.east === null ? [] : [label(idOf(n), one)])] : [])),
    ),
  );

test('patching with the difference gives the new file, and back', async () => {
  const folder = tempFolder();
  const [changes, output] = [join(folder, 'changes.gml'), join(folder, 'out.gml')];
  await fc.assert(
    fc.asyncProperty(network, network, async (...contents) => {
      const files = contents.map((content) => save(folder, content));
      for (const [from, to] of [files, files.toReversed()]) {
        await diff(from, to, { output: changes });
        await patch(from, [changes], { output });
        expect(counts(await diff(output, to))).toEqual([0, 0, 0]);
      }
    }),
    { numRuns: 15, endOnFailure: true },
  );
});
