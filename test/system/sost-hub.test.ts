import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fixture, ROOTS, RUN } from '../codecs/sost/support.js';
import { counts, makeHome } from '../support/home.js';

const DUMP = `
import json, sys, xml.etree.ElementTree as ET
def text(e): return e.text if e.text and (len(e) == 0 or e.text.strip()) else ''
def dump(e): return [e.tag, e.attrib, text(e), [dump(c) for c in e]]
print(json.dumps(dump(ET.fromstring(sys.stdin.buffer.read()))))`;

const elementsOf = (input) => JSON.parse(execFileSync('python3', ['-c', DUMP], { input }).toString());
const exported = async (home, format = 'sost') => readFileSync(await home.exported({ format }));

test.each([...ROOTS, 'irregular'])('%s comes out of a hub as it went in, by ElementTree', async (name) => {
  const home = await makeHome();
  await home.load(fixture(name));
  const file = await exported(home);
  expect(elementsOf(file)).toEqual(elementsOf(fixture(name)));
  expect(counts(await home.load(file))).toEqual([0, 0, 0]);
});

test.each(['gas', 'geojson'])('an edit in %s changes one value of the SOST file', async (format) => {
  const home = await makeHome(`partners: { lab: { format: ${format} } }`);
  await home.load(fixture('pp2_geo'));
  const sent = readFileSync((await home.hub.send('lab')).file, 'latin1');
  expect(sent).toContain(`${RUN}/10`);
  expect(
    counts(
      await home.from('lab', Buffer.from(sent.replaceAll('c="i"', 'c="u"').replace('"0.513"', '"0.4"'), 'latin1')),
    ),
  ).toEqual([0, 1, 0]);
  const [got, wanted] = [await exported(home), fixture('pp2_geo').replace('"0.513"', '"0.4"')].map((file) =>
    elementsOf(file.toString().replace(/wersja_pliku="\d+"/, '')),
  );
  expect(got).toEqual(wanted);
});
