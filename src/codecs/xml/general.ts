import { createRequire } from 'node:module';
import type { XMLParser } from 'fast-xml-parser';
import { refused } from '../../model/problem.js';
import { detach } from '../text/charset.js';
import { isBlank, type XmlElement, type XmlRecord } from './element.js';
import { LineCounter, startTagAt } from './syntax.js';
import { decodeAttributes, foldName, type Lexicon, resolveText } from './values.js';

/** The library refuses or renames elements such as __proto__, so it gets this one name for them all. */
const ELEMENT = '<';
const TEXT = '#text';
const CDATA = '#cdata';

type Node = { readonly [key: string | symbol]: unknown };

let library: { readonly parser: XMLParser; readonly position: symbol } | undefined;

/** Required, not imported, so that it loads only for a file that needs it and parsing stays synchronous. */
function load(): NonNullable<typeof library> {
  const Parser: typeof XMLParser = createRequire(import.meta.url)('fast-xml-parser').XMLParser;
  const parser = new Parser({
    preserveOrder: true,
    captureMetaData: true,
    // It would keep one of two attributes of the same name, so they are read from the tag itself.
    ignoreAttributes: true,
    parseTagValue: false,
    trimValues: false,
    processEntities: false,
    cdataPropName: CDATA,
    jPath: false,
    // The cutter has applied the configured limit.
    maxNestedTags: Number.MAX_SAFE_INTEGER,
    // The name of <a/> arrives with its slash, which is how the library knows it to be empty.
    transformTagName: (name) => (name.endsWith('/') ? `${ELEMENT}/` : ELEMENT),
  });
  return { parser, position: Parser.getMetaDataSymbol() as symbol };
}

/** Reads any record, with its comments and CDATA sections, through fast-xml-parser. */
export function parseGeneral({ raw, line: firstLine }: XmlRecord, lexicon: Lexicon): XmlElement {
  library ??= load();
  const { parser, position } = library;
  const { charset, file } = lexicon;
  const lines = new LineCounter(raw, firstLine);

  function convert(node: Node): XmlElement {
    const { startIndex } = node[position] as { startIndex: number };
    const line = lines.at(startIndex);
    const tag = startTagAt(raw, startIndex);
    if (!tag) throw refused('xml-malformed.some-tag', {}, { file, line });
    const attributes = decodeAttributes(tag.attributes, lexicon, line).map(detach);
    const children: XmlElement[] = [];
    let text = '';
    for (const child of node[ELEMENT] as Node[]) {
      if (TEXT in child) text += resolveText(charset.decode(child[TEXT] as string), lexicon, line);
      else if (CDATA in child) text += charset.decode((child[CDATA] as Node[])[0]?.[TEXT] as string);
      else children.push(convert(child));
    }
    const name = foldName(charset.decode(tag.name), lexicon);
    return { name, attributes, children, text: children.length > 0 && isBlank(text) ? '' : text, line };
  }

  return convert((parser.parse(raw) as Node[])[0] as Node);
}
