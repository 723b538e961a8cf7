// Each mutation takes a file as a string with one character for each byte, and gives another. Its second argument has
// the random generator, a second seed of the same format (`donor`), and the words that the codec knows.

const NUMBERS =
  `0 -0 -1 1 2 3 4 0.5 .5 5. +1 007 1e 1e21 1e308 -1e308 1e309 1e-7 5e-324 1e-999 NaN Infinity -INF 0x10 1,5
  90 -90.0001 180 360 255 256 65536 2147483648 4294967296 9007199254740993 999999999 1000000000000000000000000000000
  0.000000000000000000000000000001 4326 5514 2180 25832`.split(/\s+/);

const FINITE = NUMBERS.filter((text) => /^-?(0|[1-9]\d*)(\.\d+)?(e-?\d+)?$/.test(text) && Number.isFinite(+text));

const ESCAPES =
  String.raw`& &amp &amp; &lt; &nbsp; &bogus; &constructor; &#; &#0; &#10; &#13; &#xD800; &#xFFFF; &#x110000;
  &#99999999999999999999; &#x1F600; \ \\ \" \n \u \u12 \u0000 \ud800 \udc00\ud800 \uffff \x % %zz %00 $& $1`.split(
    /\s+/,
  );

const SYNTAX = [
  ...`< > </ /> <a> </a> <a/> <a:b/> <!-- --> <!----> <![CDATA[ ]]> <![CDATA[<]]> <? ?> <?a?> = " ' : { } [ ] , ; # @ / |
    [] {} "" null true`.split(/\s+/),
  ...[' ', '\t', '\n', '\r', '\r\n', '\0', '\x1a', '\x1e', '\x7f', '\x81', '\xff', '\xc5', '\xc5\x82', '\xef\xbb\xbf'],
  ...['\xed\xa0\x80', '\xef\xbf\xbf', '\xe2\x80\xa8', '\xf0\x9f\x98\x80', ' xmlns=""', ' xmlns:a="b"', ' a="1" a="2"'],
  ...['<!DOCTYPE a [<!ENTITY b "&b;&b;">]>', '\nX;\n', '\nXC, 1;\n', '\nSXC, 1;\n', '\nC; a\n'],
];

const NAMES = [
  '',
  '__proto__',
  'constructor',
  'toString',
  'hasOwnProperty',
  'length',
  '_id',
  '_kind',
  'xml:a',
  'a:b:c',
];
const JSON_VALUES = `null true 0 1e999 "" "a" [] [[]] [[[]]] [null] [0] [0,0] [[0,0]] {} [{}] {"type":null}`.split(' ');

const NUMBER = /-?\d+(?:\.\d+)?/g;
const DECIMAL = /-?\d{1,20}\.\d+|-?\d{5,}/g;
const SCALAR = /(?<=[:,[] ?)(?:"[^"\n]{0,200}"|[\w.-]{1,40})(?=[,;\]}])/g;
const WORD = /[A-Za-z_][\w:]*/g;
/** A quoted string, the text of an element, or a field between commas. */
const VALUE = /(?<=[=:] ?")[^"\n]{0,200}(?=")|(?<=>)[^<\n]{1,200}(?=<)|(?<=, )[^,;\n]{0,200}/g;
const ATTRIBUTE = / [\w:]{1,40}="[^"]{0,200}"|"\w{1,40}": ?(?:"[^"]{0,200}"|[\w.-]{1,40}),/g;
const LINE = /(?<![^\n])[^\n]*\n/g;
const VALUE_OR_WORD = new RegExp(`${VALUE.source}|${NUMBER.source}|${WORD.source}`, 'g');

/** Lengths from 1 to `most`, with each order of magnitude as likely as the next. */
const upTo = (random, most) => Math.round(Math.max(1, most) ** (random.below(1001) / 1000));

/** Repeats a piece to at most 256 kB, which is enough to show work that grows with the square of the length. */
const many = (random, piece) => piece.repeat(upTo(random, 2 ** 18 / (piece.length || 1)));

function matchOf(text, random, pattern) {
  const match = random.pick([...text.matchAll(pattern)]);
  return match && [match.index, match.index + match[0].length];
}

function anyBytes(text, random) {
  const start = random.below(text.length);
  return [start, start + upTo(random, 200) - 1];
}

/** An XML element, or a JSON array or object, found by counting brackets. Else a line. */
function anyNode(text, random) {
  const isXml = text.trimStart().startsWith('<');
  const marks = [...text.matchAll(isXml ? /<\w[^<>]{0,2000}>|<\/[^<>]{0,200}>/g : /[[\]{}]/g)];
  const stepOf = ([mark]) => (/^(<\/|[\]}])/.test(mark) ? -1 : mark.endsWith('/>') ? 0 : 1);
  const first = random.pick(marks.filter((mark) => stepOf(mark) >= 0));
  let depth = 0;
  for (const mark of first ? marks.slice(marks.indexOf(first)) : []) {
    depth += stepOf(mark);
    if (depth === 0) return [first.index, mark.index + mark[0].length];
  }
  return matchOf(text, random, LINE);
}

const like = (pattern) => (text, random) => matchOf(text, random, pattern);
const sample = (find, text, random) => text.slice(...(find(text, random) ?? [0, 0]));
const separated = (node) => (/^[[{]/.test(node) ? `${node},` : node);

/** A mutation that replaces what `find` picks, or a few bytes where it finds nothing. */
const replacing = (find, change) => (text, context) => {
  const [start, end] = find(text, context.random) ?? anyBytes(text, context.random);
  return text.slice(0, start) + change(text.slice(start, end), context, text) + text.slice(end);
};

function nested(inner, { random }) {
  const tag = /^<([\w:]+)/.exec(inner)?.[1];
  const [open, close] = tag
    ? [`<${tag}>`, `</${tag}>`]
    : random.pick([
        ['[', ']'],
        ['{"a":', '}'],
        ['{"type":"GeometryCollection","geometries":[', ']}'],
        ['GL;\n', 'GX;\n'],
      ]);
  const depth = upTo(random, random.pick([120, 2 ** 18 / open.length]));
  return open.repeat(depth) + inner + close.repeat(depth);
}

/** A SWING file need not have checksums. With them, nearly every mutation would be refused for that alone. */
export const withoutChecksums = (text) => text.replace(/^(S?X|SWINGX|SWDEX)C,[^;\n]*;/gm, '$1;');

export const BYTE_MUTATIONS = {
  flipBit: replacing(anyBytes, (old, { random }) =>
    old.replace(/^./s, (byte) => String.fromCharCode(byte.charCodeAt(0) ^ (1 << random.below(8)))),
  ),
  overwrite: replacing(anyBytes, (old, { random }) => random.pick(['\0', '\xff', ' ']).repeat(old.length)),
  dropBytes: replacing(anyBytes, () => ''),
  repeatBytes: replacing(anyBytes, (old, { random }) => many(random, old)),
  spliceBytes: replacing(anyBytes, (_, { random, donor }) => sample(anyBytes, donor, random)),
  cutOff: (text, { random }) => text.slice(0, random.below(text.length)),
};

export const FORMAT_MUTATIONS = {
  insertSyntax: replacing(anyBytes, (old, { random }) => random.pick(SYNTAX) + old),
  oddNumber: replacing(like(NUMBER), (_, { random }) => random.pick(NUMBERS)),
  otherNumber: replacing(like(NUMBER), (_, { random }, text) => sample(like(NUMBER), text, random)),
  // Several numbers in a row, which gives arcs without a radius and rings without an area.
  oddNumbers: replacing(anyBytes, (old, { random }) => {
    const numbers = [random.pick(FINITE), random.pick(FINITE)];
    return old.replace(DECIMAL, () => random.pick(numbers));
  }),
  // A closed ring stays closed, and a reference keeps its target.
  oddNumberEverywhere(text, { random }) {
    const [old, odd] = [sample(like(NUMBER), text, random), random.pick(FINITE)];
    return text.replace(NUMBER, (number) => (number === old ? odd : number));
  },
  otherType: replacing(like(SCALAR), (old, { random }) => random.pick([...JSON_VALUES, `[${old}]`])),
  oddValue: replacing(like(VALUE), (_, { random, words }) => random.pick(random.pick([NAMES, NUMBERS, SYNTAX, words]))),
  otherValue: replacing(like(VALUE), (_, { random }, text) => sample(like(VALUE), text, random)),
  escape: replacing(like(VALUE), (old, { random }) => old + random.pick(ESCAPES)),
  longRun: replacing(like(VALUE_OR_WORD), (old, { random }) => {
    const run = many(random, random.pick(random.pick([[old], ['0', '9', ' ', 'a', '1 '], SYNTAX, ESCAPES])));
    return old + run + random.pick(['', 'x']);
  }),
  otherWord: replacing(like(WORD), (_, { random, words }) => random.pick(random.pick([NAMES, words, words])) ?? ''),
  // Start and end tags change together, so the file stays well-formed.
  renameAll(text, { random, words }) {
    const old = sample(like(WORD), text, random);
    const name = random.pick(random.pick([NAMES, words])) ?? '';
    return text.replace(WORD, (word) => (word === old ? name : word));
  },
  dropAttribute: replacing(like(ATTRIBUTE), () => ''),
  spliceAttribute: replacing(like(ATTRIBUTE), (old, { random, donor }) => old + sample(like(ATTRIBUTE), donor, random)),
  dropLine: replacing(like(LINE), () => ''),
  spliceLine: replacing(like(LINE), (old, { random, donor }) => sample(like(LINE), donor, random) + old),
  dropNode: replacing(anyNode, (old, { random }) => (/^[[{]/.test(old) ? random.pick(JSON_VALUES) : '')),
  emptyNode: replacing(anyNode, (old) => old.replace(/^(<[^<>]*>|[[{]).*(<\/[^<>]*>|[\]}])$/s, '$1$2')),
  replaceNode: replacing(anyNode, (_, { random, donor }) => sample(anyNode, donor, random)),
  spliceNode: replacing(anyNode, (old, { random, donor }) => separated(sample(anyNode, donor, random)) + old),
  repeatNode: replacing(anyNode, (old, { random }) => many(random, separated(old)) + old),
  nest: replacing(anyNode, nested),
};
