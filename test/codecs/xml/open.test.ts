import fc from 'fast-check';
import { expect, test } from 'vitest';
import { charsetOf } from '../../../src/codecs/text/charset.js';
import type { XmlElement } from '../../../src/codecs/xml/element.js';
import { escaperFor } from '../../../src/codecs/xml/escape.js';
import { openXml, type XmlFormat } from '../../../src/codecs/xml/open.js';
import { DEFAULT_LIMITS, type Limits } from '../../../src/model/codec.js';
import { problemsOf, sourceOf } from '../text/sources.js';

const FORMAT: XmlFormat = {
  isRecord: (_, parents) => parents.length > 0,
  lenient: false,
  implied: 'utf-8',
  usual: 'windows-1250',
};

async function cut(
  xml: string,
  { sizes, limits, general }: { sizes?: number[]; limits?: Partial<Limits>; general?: true } = {},
) {
  const seen: unknown[] = [];
  const records: XmlElement[] = [];
  const { problems } = await problemsOf(async (report) => {
    const options = { report, limits: { ...DEFAULT_LIMITS, ...limits } };
    const file = await openXml(sourceOf(Buffer.from(xml), sizes), FORMAT, options);
    for await (const events of file.events) {
      for (const event of events) {
        if (event.type === 'record') records.push(file.parse(general ? { ...event, plain: false } : event));
        else seen.push(event);
      }
    }
  });
  return { seen, records, problems: problems.map(({ code, line }) => [code, line]) };
}

const leaf = (name: string, line: number, text = '', attributes: string[] = []) => ({
  name,
  attributes,
  children: [],
  text,
  line,
});

test('yields the envelope and the records with their lines', async () => {
  const xml =
    '\r\n<?xml version="1.0"?>\r<!DOCTYPE r SYSTEM "r.dtd"><!-- é -->\n<r a=\'&lt;\'>\r\n<x>\n<y/>\n</x>loose</r>\n';
  expect(await cut(xml)).toEqual({
    seen: [
      { type: 'comment', text: ' é ', line: 3 },
      { type: 'open', name: 'r', attributes: ['a', '<'], line: 4 },
      { type: 'text', text: 'loose', line: 7 },
      { type: 'close', name: 'r', line: 7 },
    ],
    records: [{ ...leaf('x', 5), children: [leaf('y', 6)] }],
    problems: [],
  });
});

test.each([
  ['<x> 007 </x>', leaf('x', 1, ' 007 ')],
  ['<x>&#322;&#x1F600;&amp;lt;</x>', leaf('x', 1, 'ł😀&lt;')],
  ["<x>a<!-- </x> -->b<![CDATA[&amp;</x>ž]]><?p it's ?>c<![CDATA[]]></x>", leaf('x', 1, 'ab&amp;</x>žc')],
  ['<x a="1\t2\n3&#10;" b = \'">\'/>', leaf('x', 1, '', ['a', '1 2 3\n', 'b', '">'])],
  ['<__proto__ constructor="1" __proto__="2"/>', leaf('__proto__', 1, '', ['constructor', '1', '__proto__', '2'])],
  ['<Šířka à="1"></Šířka >', leaf('Šířka', 1, '', ['à', '1'])],
])('reads %s', async (record, element) => {
  for (const options of [{}, { general: true }, { sizes: [1] }] as const) {
    expect(await cut(`<r>${record}</r>`, options as object)).toMatchObject({ records: [element], problems: [] });
  }
});

test.each([
  ['', 'truncated', 1],
  ['<r>\n<x>', 'truncated', 2],
  ['<r>\n<x a="1', 'truncated', 2],
  ['<r><x/>\n</r', 'truncated', 2],
  ['<r><x/>\n\0\0\0\0', 'truncated', 2],
  ['<r><x>\n<y></x></y></r>', 'xml-malformed', 2],
  ['<r>\n<x></X></r>', 'xml-malformed', 2],
  ['<r>\n<x a=1/></r>', 'xml-malformed', 2],
  ['<r>\n<x a="1"b="2"/></r>', 'xml-malformed', 2],
  ['<r>\n<x a="<"/></r>', 'xml-malformed', 2],
  ['<r>\n<x a="1" a="2"/></r>', 'xml-malformed', 2],
  ['<r>\n<x a="1" b="" a="2"><!----></x></r>', 'xml-malformed', 2],
  ['hello<r/>', 'xml-malformed', 1],
  ['<r/>\n<r/>', 'xml-trailing-content', 2],
  ['<r/>\n\nmore', 'xml-trailing-content', 3],
  ['\n<!DOCTYPE r [<!ENTITY e "x">]><r/>', 'xml-doctype', 2],
  ['<r><x>\n&nbsp;</x></r>', 'xml-unknown-entity', 2],
  ['<r>\n<x a="R&D;"/></r>', 'xml-unknown-entity', 2],
  ['<r><x>\n\x01</x></r>', 'xml-bad-character', 2],
  ['<r>\n<x a="&#0;"/></r>', 'xml-bad-character', 2],
  ['<r>\n<x>&#xD800;</x></r>', 'xml-bad-character', 2],
  ['<r>\n<x a="\uffff"/></r>', 'xml-bad-character', 2],
])('refuses %j', async (xml, code, line) => {
  for (const sizes of [[1], [1000]]) expect((await cut(xml, { sizes })).problems).toEqual([[code, line]]);
});

test('applies the limits', async () => {
  const deep = `<r>\n${'<x>'.repeat(5)}${'</x>'.repeat(5)}</r>`;
  expect((await cut(deep, { limits: { depth: 6 } })).problems).toEqual([]);
  expect((await cut(deep, { limits: { depth: 5 } })).problems).toEqual([['nesting-too-deep', 2]]);
  for (const sizes of [[3], [1000]]) {
    expect((await cut(deep, { sizes, limits: { recordBytes: 35 } })).problems).toEqual([]);
    expect((await cut(deep, { sizes, limits: { recordBytes: 34 } })).problems).toEqual([['record-too-large', 2]]);
  }
  const endless = `<r>\n<x a="${'a'.repeat(3e6)}`;
  expect((await cut(endless, { limits: { recordBytes: 1e6 } })).problems).toEqual([['record-too-large', 2]]);
});

test('reads a huge value and a huge record on one line', async () => {
  const { records } = await cut(`<r><x a="${'a'.repeat(3e7)}"/><x>${'<y>1</y>'.repeat(5e5)}</x><x/></r>`);
  expect(records.map((x) => [x.attributes[1]?.length, x.children.length])).toEqual([
    [3e7, 0],
    [undefined, 5e5],
    [undefined, 0],
  ]);
});

const pieces = (...more: string[]) =>
  fc
    .array(fc.constantFrom('a', '0', ' ', '\t', '\n', '\r\n', '>', '/', '=', 'ž', 'à', '&amp;', '&#10;', ...more))
    .map((all) => all.join(''));
const name = fc.constantFrom('a', 'B', 'n:s', 'a-1', '__proto__', 'toString');
const space = fc.constantFrom('', ' ', '\n');
const value = fc.oneof(
  pieces("'").map((v) => `"${v}"`),
  pieces('"').map((v) => `'${v}'`),
);
const attributes = fc.uniqueArray(fc.tuple(name, space, value), { selector: ([n]) => n, maxLength: 4 });
const element: fc.Memo<string> = fc.memo((depth) =>
  fc
    .tuple(
      name,
      attributes,
      space,
      fc.option(fc.array(depth > 1 ? fc.oneof(pieces('"'), element()) : pieces(), { maxLength: 4 })),
    )
    .map(([tag, pairs, gap, content]) => {
      const start = `<${tag}${pairs.map(([n, s, v]) => ` ${n}${s}=${s}${v}`).join('')}${gap}`;
      return content ? `${start}>${content.join('')}</${tag}${gap}>` : `${start}/>`;
    }),
);

test('the tuned tokenizer and fast-xml-parser agree, under any chunking', async () => {
  await fc.assert(
    fc.asyncProperty(element(4), fc.array(fc.integer({ min: 1, max: 50 }), { minLength: 1 }), async (record, sizes) => {
      const xml = `<r>${record}\n${record}</r>`;
      const tuned = await cut(xml);
      expect(tuned.problems).toEqual([]);
      expect(await cut(xml, { general: true })).toEqual(tuned);
      expect(await cut(xml, { sizes })).toEqual(tuned);
    }),
    { numRuns: 300 },
  );
});

test.each([
  ['a<b>&"\'', "a&lt;b&gt;&amp;&quot;'", []],
  ['a\tb\r\n', 'a&#9;b&#13;&#10;', []],
  ['šñ😀\ufffd\u0098', '\x9a&#241;&#128512;&#65533;&#152;', []],
  ['VÝŠKA', 'V\xdd\x8aKA', []],
  ['PÄŤ', 'P&#196;&#356;', []],
  ['a\0\ud800\uffffb', 'ab', [0, 0xd800, 0xffff]],
])('escapes %j', (text, raw, codes) => {
  const rejected: number[] = [];
  expect(escaperFor(charsetOf('windows-1250'), (code) => rejected.push(code)).attribute(text)).toBe(raw);
  expect(rejected).toEqual(codes);
});

test('records that are deep, or that a chunk cuts, come out the same as tag by tag', async () => {
  const nested = (depth) => `${'<a b="1">\r\n'.repeat(depth)}${depth}${'</a>'.repeat(depth)}`;
  const xml = `<r>${Array.from({ length: 90 }, (_, i) => nested(1 + ((i * 7) % 30))).join('\r')}</r>`;
  const { records, problems } = await cut(xml, { sizes: [5000] });
  expect([records.length, problems]).toEqual([90, []]);
  expect(records).toEqual((await cut(xml.replaceAll('"', "'"), { general: true })).records);
});

test('an attribute is not taken for the one that stood in its place before, and a repeated one is still refused', async () => {
  const { records, problems } = await cut('<r><x a="1" ab="2"/><x ab="3" a="4"/><x ab="5"/>\n<x ab="6" ab="7"/></r>');
  expect(records.map(({ attributes }) => attributes.join())).toEqual(['a,1,ab,2', 'ab,3,a,4', 'ab,5']);
  expect(problems).toEqual([['xml-malformed', 2]]);
});
