import fc from 'fast-check';
import { expect, test } from 'vitest';
import { okstra } from '../../../src/codecs/okstra/codec.js';
import { counts, makeHome } from '../../support/home.js';
import { readSkipping, skippedAfter } from '../gml/skipping.js';
import { collection } from './support.js';

const at = (east, id = 'p', srs = 'srsName="EPSG:25832"') =>
  `<Lage><gml:Point gml:id="${id}" ${srs}><gml:pos>${500000 + east} 5300000</gml:pos></gml:Point></Lage>`;
const tree = (id, body = '', gmlId = `b${id}`) => `<Baum gml:id="${gmlId}"><OKSTRA_ID>${id}</OKSTRA_ID>${body}</Baum>`;
const skipped = (first, second) => skippedAfter(okstra, first, second, { keepsProblems: true });

test('an object is skipped whatever its gml:ids are, but not if it has no ID or a text like one has changed', async () => {
  const night = (n) =>
    collection(tree(1, at(1, `p${n}`), `x${n}`), tree(2, `<Art> gml:id="${n}"</Art>`), '<Baum><Art>Linde</Art></Baum>');
  expect(await skipped(night(1), night(2))).toEqual(['1']);
});

test('an object is read again when the target of its xlink changes', async () => {
  const night = (east, target) =>
    collection(tree(1, '<Lage xlink:href="#p"/>'), tree(2, '<bei xlink:href="#t"/>'), tree(target, at(east), 't'));
  expect(await skipped(night(1, 3), night(1, 3))).toEqual(['1', '2', '3']);
  expect(await skipped(night(1, 3), night(2, 3))).toEqual(['2']);
  expect(await skipped(night(1, 3), night(1, 4))).toEqual(['1']);
});

test('an object is read again when the box or the namespaces around it change its meaning', async () => {
  const file = collection(tree(1, at(1, 'p', '')));
  const boxed = (srs) => file.replace('\n', `<gml:boundedBy><gml:Envelope srsName="${srs}"/></gml:boundedBy>\n`);
  expect(await skipped(boxed('EPSG:31467'), boxed('urn:ogc:def:crs:EPSG::31467'))).toEqual([]);
  expect(await skipped(file, file.replace('http://www.opengis.net/gml/3.2', 'urn:other'))).toEqual([]);
});

const member = (xml) => `<gml:featureMember>${xml}</gml:featureMember>`;
const piece = fc.oneof(
  { weight: 8, arbitrary: fc.nat(40).map((id) => member(tree(id))) },
  fc.nat(3).map((id) => member(tree(id, at(id, `p${id}`)))),
  fc.constantFrom(
    '<gml:name>between</gml:name>',
    '<gml:featureMember xlink:href="urn:elsewhere"/>',
    '<gml:featureMember xlink:href="urn:elsewhere"><Baum></Baum></gml:featureMember>',
    '<gml:featureMembers><Baum a="/>"/><Baum></Baum></gml:featureMembers>',
    '<!-- </gml:featureMember> -->',
    'stray',
    member('stray'),
    member(tree(7, '<![CDATA[]]><Art><![CDATA[</gml:featureMember><gml:name/>]]></Art>')),
    member(tree(8, '<bei xlink:href="#b1"/>')),
    member(`<gml:FeatureCollection>${member(tree(9))}<gml:name>inner</gml:name></gml:FeatureCollection>`),
  ),
);

test('the first pass finds the same header and links whether it skims the objects or not', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { minLength: 5, maxLength: 20 }), async (pieces) => {
      // Skimming starts with the chunk after the first object, so it does not where the file is one chunk.
      const head = collection(tree(99)).replace('</gml:FeatureCollection>', ' '.repeat(5000));
      const file = `${head}${pieces.join('\n')}<gml:name>last</gml:name>${' '.repeat(5000)}</gml:FeatureCollection>`;
      expect(await readSkipping(okstra, file, { sizes: [head.length, 1e5] })).toEqual(await readSkipping(okstra, file));
    }),
    { numRuns: 60, seed: 1 },
  );
});

test('one snapshot after another applies what has changed, and finds what is missing', async () => {
  const home = await makeHome('partners:\n  master: { format: okstra, delivers: snapshot }\n');
  const trees = Array.from({ length: 30 }, (_, i) => tree(i, at(i, `p${i}`)));
  await home.from('master', collection(...trees));
  const second = collection(tree(50), ...trees.with(3, tree(3, at(9))).toSpliced(7, 1));
  expect(counts(await home.from('master', second))).toEqual([1, 1, 1]);
  expect(counts(await home.from('master', second.replace('500009', '500008')))).toEqual([0, 1, 0]);
});
