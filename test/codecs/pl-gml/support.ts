import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const FIXTURES = ['street-2021.gml', 'street-2015.gml'];
export const fixturePath = (name) => fileURLToPath(new URL(`../../fixtures/pl-gml/${name}`, import.meta.url));
export const examplePath = (name) => fileURLToPath(new URL(`../../../examples/cadastre/${name}`, import.meta.url));
export const text = (path) => readFileSync(path, 'utf8');

export const [V1, V2, V3] = ['2020-01-01T10:00:00', '2021-02-02T10:00:00', '2022-03-03T10:00:00'];
const NAMESPACE = 'PL.PZGiK.1.GESUT';
const local = (n) => `0000000a-0000-0000-0000-${String(n).padStart(12, '0')}`;
export const idOf = (n) => `${NAMESPACE}_${local(n)}`;
export const gmlId = (n, version = V1) => `${idOf(n)}_${version.replaceAll(':', '-')}`;

const tag = (name, value) => (value === undefined ? '' : `<${name}>${value}</${name}>`);
const SRS = 'srsName="urn:ogc:def:crs:EPSG::2177"';
export const point = (east = 0) =>
  `<gml:Point gml:id="p" ${SRS}><gml:pos>5790000 ${6450000 + east}</gml:pos></gml:Point>`;
export const line = (...easts) =>
  `<gml:LineString gml:id="l" ${SRS}><gml:posList>${easts.map((east) => `${5790000 + (east % 2)} ${6450000 + east}`).join(' ')}</gml:posList></gml:LineString>`;

/** A 2021 object. `closed` ends its version, and `deleted` the object too. */
export function object(kind, n, body, { version = V1, deleted, closed = deleted, id = gmlId(n, version) } = {}) {
  const identifier = tag('lokalnyId', local(n)) + tag('przestrzenNazw', NAMESPACE) + tag('wersjaId', version);
  const dates =
    tag('startObiekt', V1) +
    tag('startWersjaObiekt', version) +
    tag('koniecWersjaObiekt', closed) +
    tag('koniecObiekt', deleted);
  return `<${kind} gml:id="${id}"><idIIP>${tag(`${kind.slice(0, 3)}_IdentyfikatorIIP`, identifier)}</idIIP>${dates}${body}</${kind}>`;
}

export const link = (name, href) => `<${name} xlink:href="${href}"/>`;

export function pipe(n, { status = 'i', diameter = '90', route = [0, 1, 5], links = [], ...options } = {}) {
  const heights = links.map((href) => link('rzednaObiektu', href)).join('');
  const body = `<zrodlo>O</zrodlo>${tag('status', status)}${heights}${tag('geometria', line(...route))}${tag('srednica', diameter)}`;
  return object('GES_PrzewodGazowy', n, body, options);
}

export const height = (n, { value = '80.5', ...options } = {}) =>
  object('GES_Rzedna', n, `<zrodlo>O</zrodlo>${tag('geometria', point())}${tag('rzedna', value)}`, options);

export const label = (href, { east = 2, angle = '0.5' } = {}) =>
  `<PrezentacjaGraficzna gml:id="t"><etykieta><Etykieta>${tag('geometria', point(east))}${tag('katObrotu', angle)}</Etykieta></etykieta>${link('obiektPrzedstawiany', href)}</PrezentacjaGraficzna>`;

const collection =
  (namespace) =>
  (...members) =>
    `<gml:FeatureCollection gml:id="c" xmlns="${namespace}" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:xlink="http://www.w3.org/1999/xlink">\n${members.map((xml) => `<gml:featureMember>${xml}</gml:featureMember>\n`).join('')}</gml:FeatureCollection>\n`;
export const gesut = collection('geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0');
export const egib = collection('ewidencjaGruntowIBudynkow:1.0');

/** The members of a file that we wrote, each with a way to get the text of its elements. Our reader has no part in it. */
export function recordsIn(path) {
  return [...text(path).matchAll(/<gml:featureMember><\w+:(\w+) gml:id="([^"]*)".*/g)].map(([xml, kind, id]) => ({
    kind,
    id,
    xml,
    get: (name) => new RegExp(`<\\w+:${name}(?: [^>]*)?>([^<]*)<`).exec(xml)?.[1],
    hrefs: [...xml.matchAll(/href="([^"]*)"/g)].map(([, href]) => href),
  }));
}
