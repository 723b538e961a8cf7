import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { okstra } from '../../../src/codecs/okstra/codec.js';
import { DEFAULT_LIMITS } from '../../../src/model/codec.js';
import { withScratch } from '../../../src/store/scratch.js';
import { problemsOf, sourceOf } from '../text/sources.js';

export const FIXTURES = ['network-1.007.xml', 'survey-2.xml', 'wfs-2.xml'];
export const fixturePath = (name) => new URL(`../../fixtures/okstra/${name}`, import.meta.url).pathname;
export const fixture = (name) => readFileSync(fixturePath(name));

export const collection = (...objects) =>
  `<gml:FeatureCollection xmlns="http://www.okstra.de/okstra/2.020" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:xlink="http://www.w3.org/1999/xlink">\n${objects.map((xml) => `<gml:featureMember>${xml}</gml:featureMember>\n`).join('')}</gml:FeatureCollection>`;

export async function read(file, { memory, limits = DEFAULT_LIMITS } = {}) {
  const features = [];
  let envelope = {};
  const outcome = await problemsOf((report) =>
    withScratch(
      tmpdir(),
      async (scratch) => {
        const { entries, ...rest } = await okstra.read(sourceOf(Buffer.from(file)), { report, scratch, limits });
        envelope = rest;
        for await (const batch of entries) features.push(...batch.map(({ feature }) => feature));
      },
      memory,
    ),
  );
  return { ...outcome, ...envelope, features };
}

export function write(features, envelope = {}) {
  return withScratch(tmpdir(), async (scratch) => {
    const problems = [];
    const chunks = [];
    const options = { header: [], ...envelope, scratch, report: (problem) => problems.push(problem) };
    for await (const chunk of okstra.write([features.map((feature) => ({ feature }))], options)) chunks.push(chunk);
    return { text: Buffer.concat(chunks).toString(), problems };
  });
}

/** What is compared of features: no notes, and no order of fields. */
export const content = (value) =>
  JSON.parse(JSON.stringify(value), (key, member) => {
    if (key === 'note' || key === 'notes' || (key === 'links' && member.length === 0)) return undefined;
    return ['properties', 'geometries', 'links'].includes(key) ? new Map(member) : member;
  });

export const byKey = (features) => new Map(features.map((one) => [`${one.kind} ${one.id}`, content(one)]));

/** The same file with every gml:id renamed, and its members in the order that `arrange` gives. */
export function disguised(bytes, arrange) {
  const text = bytes.toString('latin1').replace(/(gml:id="|href="#)(?!Knotenart)/g, '$1other.');
  const member = /<(gml:featureMember|okstraObjekt)>.*?<\/\1>/gs;
  const members = arrange(text.match(member) ?? []);
  let next = 0;
  return Buffer.from(
    text.replace(member, () => members[next++]),
    'latin1',
  );
}

/** The local xlinks of a file that lead nowhere. */
export const dangling = (text) =>
  [...text.matchAll(/href="#([^"]*)"/g)].filter(([, id]) => !text.includes(`id="${id}"`));
