import { tmpdir } from 'node:os';
import { expect, test } from 'vitest';
import { Fields } from '../../../src/codecs/gml/flatten.js';
import { Markup } from '../../../src/codecs/gml/markup.js';
import { GML_3_2, Scope } from '../../../src/codecs/gml/namespaces.js';
import { noteKeys } from '../../../src/codecs/gml/profile.js';
import { ObjectBuilder } from '../../../src/codecs/gml/unflatten.js';
import { UTF_8 } from '../../../src/codecs/text/charset.js';
import { escaperFor } from '../../../src/codecs/xml/escape.js';
import { withScratch } from '../../../src/store/scratch.js';

const profile = {
  keys: noteKeys('net'),
  prefix: 'net',
  packages: [],
  isCodeEntry: () => false,
  isReservedName: () => false,
};
const SRS = 'urn:ogc:def:crs:EPSG::2177';

const xml = (name, content, ...attributes) => ({
  name,
  attributes,
  line: 1,
  text: Array.isArray(content) ? '' : content,
  children: Array.isArray(content) ? content : [],
});

test('an object of another schema is flattened, and written back with an edit, by its own profile', async () => {
  const scope = new Scope({ name: 'a.gml', main: 'urn:net' }, profile).within([
    'xmlns:n',
    'urn:net',
    'xmlns:g',
    GML_3_2,
  ]);
  const valve = xml(
    'n:Valve',
    [
      xml('n:id', [xml('n:local', '007')]),
      xml('n:OKSTRA_ID', 'no key here'),
      xml('n:at', [xml('g:Point', [xml('g:pos', '5700000 6500000')], 'g:id', 'p', 'srsName', SRS)]),
    ],
    'g:id',
    'v',
  );
  const fields = new Fields(profile);
  const layout = fields.take(scope.tree(valve), '', {});
  const feature = fields.feature('Valve', '007', [[profile.keys.layout, layout]]);
  expect(Object.fromEntries(feature.properties)).toEqual({ 'id/local': '007', OKSTRA_ID: 'no key here' });
  const [point] = Object.fromEntries(feature.geometries).at;
  expect([point.at, Object.keys(point.note)]).toEqual([{ x: 6500000, y: 5700000 }, ['net:gml']]);

  const moved = { ...feature, geometries: [['at', [{ ...point, at: { x: 6500001, y: 5700000 } }]]] };
  const tree = new ObjectBuilder({ profile, srsName: SRS, legacy: false, fits: () => true }).build(moved, {});
  const written = await withScratch(tmpdir(), async (scratch) => {
    const markup = new Markup(scratch, escaperFor(UTF_8, expect.unreachable), profile, 'net:');
    return markup.finish(markup.draft(tree, {}, moved));
  });
  expect(written).toBe(
    '<net:Valve gml:id="v"><net:id><net:local>007</net:local></net:id><net:OKSTRA_ID>no key here</net:OKSTRA_ID>' +
      `<net:at><gml:Point gml:id="p" srsName="${SRS}"><gml:pos>5700000 6500001</gml:pos></gml:Point></net:at></net:Valve>`,
  );
});
