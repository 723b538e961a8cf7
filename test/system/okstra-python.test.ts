import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dangling, FIXTURES, fixturePath } from '../codecs/okstra/support.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { counts, makeHome } from '../support/home.js';

const OUTLINE = `
import json, sys, xml.etree.ElementTree as tree
for e in tree.parse(sys.argv[1]).iter():
    print(json.dumps([e.tag, sorted(e.attrib.items()), (e.text or '').strip() if len(e) else e.text or '', len(e)]))
`;
const outline = (path) => execFileSync('python3', ['-c', OUTLINE, path], { encoding: 'utf8' }).split('\n');

async function expectSameAfterHub(path) {
  const home = await makeHome();
  await home.load(readFileSync(path));
  const exported = await home.exported();
  expect(outline(exported)).toEqual(outline(path));
  expect(counts(await home.load(readFileSync(exported)))).toEqual([0, 0, 0]);
  return home;
}

test.each(FIXTURES)('%s comes out of a hub with the same elements, attributes and text', async (name) => {
  await expectSameAfterHub(fixturePath(name));
});

describeCorpus('OKSTRA through a hub', () => {
  test('the sample comes out the same, and a part of it has no dangling xlink', async () => {
    const home = await expectSameAfterHub(corpus('okstra', 'lsbb-beispiel-2.022.xml'));
    const part = await home.exported({ kinds: ['Boeschungskantenabschnitt'] });
    expect(outline(part).filter((line) => line.includes('}featureMember"'))).toHaveLength(16);
    expect(dangling(readFileSync(part, 'utf8'))).toEqual([]);
  });
});
