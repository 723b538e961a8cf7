import type { Entry, WriteOptions } from '../../model/codec.js';
import { type Feature, valuesOf } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { formatDecimal } from '../../model/number.js';
import { error, type Place, type Report } from '../../model/problem.js';
import { charsetOf, WINDOWS_1250 } from '../text/charset.js';
import { escaperFor, unwritableCharacter } from '../xml/escape.js';
import { rootFor, transactionComment } from './envelope.js';
import { keysOf } from './keys.js';
import { type Speller, shapeXml } from './write-shapes.js';

const CHUNK_BYTES = 64 * 1024;
const REMEMBERED_TEXTS = 10_000;

function spellerFor(report: Report, place: () => Place): Speller {
  let rejected = false;
  const escaper = escaperFor(charsetOf(WINDOWS_1250), (code) => {
    if (!rejected) report(unwritableCharacter(code, place()));
    rejected = true;
  });
  // Names and coded values come back in every record.
  const known = new Map<string, string>();
  return {
    text(value) {
      let raw = known.get(value);
      if (raw !== undefined) return raw;
      rejected = false;
      raw = escaper.attribute(value);
      if (known.size >= REMEMBERED_TEXTS) known.clear();
      if (raw !== value && !rejected && value.length < 100) known.set(value, raw);
      return raw;
    },
    number(value) {
      if (Number.isFinite(value)) return formatDecimal(value);
      report(error('unwritable-number', `a geometry holds ${value}, which is no number. Correct it.`, place()));
      return '';
    },
  };
}

function fieldsXml({ properties, geometries }: Feature, old: Feature | undefined, spell: Speller): string {
  let xml = '';
  for (const [name, value] of properties) {
    for (const item of valuesOf(value)) xml += `<p n="${spell.text(name)}" v="${spell.text(item)}"/>`;
  }
  // A record leaves alone what it does not mention, so a removal has to be spelled out.
  for (const [name] of old?.properties ?? []) {
    if (lookup(properties, name) === undefined) xml += `<p n="${spell.text(name)}" v=""/>`;
  }
  for (const [name, shapes] of geometries) {
    xml += `<g n="${spell.text(name)}"`;
    xml += shapes.length > 0 ? `>${shapes.map((shape) => shapeXml(shape, spell)).join('')}</g>` : '/>';
  }
  for (const [name] of old?.geometries ?? []) {
    if (lookup(geometries, name) === undefined) xml += `<g n="${spell.text(name)}"/>`;
  }
  return xml;
}

function recordXml({ feature, mark, earlier }: Entry, spell: Speller): string {
  let xml = mark ? `<f c="${mark.charAt(0)}">` : '<f>';
  for (const [name, value] of keysOf(feature)) xml += `<k n="${spell.text(name)}" v="${spell.text(value)}"/>`;
  if (mark !== 'delete') xml += fieldsXml(feature, mark === 'update' ? earlier?.at(-1) : undefined, spell);
  return `${xml}</f>\n`;
}

export async function* writeGas(
  entries: AsyncIterable<readonly Entry[]>,
  { role, transaction, report }: WriteOptions,
): AsyncIterable<Buffer> {
  let kind: string | undefined;
  let id: string | undefined;
  const spell = spellerFor(report, () => ({ kind, id }));
  const root = rootFor(role);
  let xml = `<?xml version="1.0" encoding="${WINDOWS_1250}"?>\n`;
  if (transaction) xml += `${transactionComment(transaction)}\n`;
  xml += `<${root}>\n`;
  for await (const batch of entries) {
    for (const entry of batch) {
      id = entry.feature.id;
      if (entry.feature.kind !== kind) {
        if (kind !== undefined) xml += '</fc>\n';
        kind = entry.feature.kind;
        xml += `<fc k="${spell.text(kind)}">\n`;
      }
      if (kind.trim() === '' || id.trim() === '') {
        report(error('unwritable-key', 'a gas record needs a kind and an ID. Give the feature both.', { kind, id }));
      }
      xml += recordXml(entry, spell);
      if (xml.length < CHUNK_BYTES) continue;
      yield Buffer.from(xml, 'latin1');
      xml = '';
    }
  }
  yield Buffer.from(`${xml}${kind === undefined ? '' : '</fc>\n'}</${root}>\n`, 'latin1');
}
