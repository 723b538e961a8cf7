import type { ReadOptions, Source } from '../../model/codec.js';
import { once } from '../text/bytes.js';
import { openText } from '../text/open.js';
import { Cutter } from '../xml/cutter.js';
import type { Dialect, XmlElement, XmlRecord } from '../xml/element.js';
import { parseGeneral } from '../xml/general.js';
import { mendedChunks } from '../xml/mend.js';
import { cutAll, declared, type XmlFile } from '../xml/open.js';
import { parsePlain } from '../xml/plain.js';
import { RUN } from './trees.js';

export interface GpxFile {
  readonly encoding: string;
  /** Something other than a feature may follow a feature, so the header is not known until the end. */
  readonly hasLateHeader: boolean;
  /** Each call starts again from the beginning. */
  events(shortcut?: Dialect['shortcut']): XmlFile['events'];
  /** Text between elements comes as children named `RUN`. */
  parse(record: XmlRecord): XmlElement;
}

/** A route or a track is cut at its points. */
const DIALECT: Dialect = {
  lenient: false,
  isRecord(name, parents) {
    const root = parents[0];
    if (root === undefined || parents.length > 2) return root !== undefined;
    const prefix = root.slice(0, -'gpx'.length);
    if (parents.length === 1) return name !== `${prefix}trk` && name !== `${prefix}rte`;
    return name !== `${prefix}trkseg` || parents[1] !== `${prefix}trk`;
  },
};

const FEATURE = '(?:[^\\s<>:/]+:)?(?:wpt|rte|trk)';
const LATE = new RegExp(`<(?:/${FEATURE}\\s*|${FEATURE}(?:\\s[^<]*)?/)>[^<]*<(?!/|(?:wpt|rte|trk)[\\s/>])[^]{4}`);
const OVERLAP = 4096;

/** One quick pass, so that everyday files need not be read to their end for the header. It may see what is not there. */
async function hasLateHeader(chunks: AsyncIterable<Buffer>): Promise<boolean> {
  let tail = '';
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += 16 * OVERLAP) {
      const text = tail + chunk.toString('latin1', at, at + 16 * OVERLAP);
      if (LATE.test(text)) return true;
      tail = text.slice(-OVERLAP);
    }
  }
  return false;
}

const isMixed = ({ text, children }: XmlElement): boolean =>
  children.length > 0 && (text !== '' || children.some(isMixed));

const TOKEN = /<!--.*?-->|(<!\[CDATA\[.*?\]\]>|[^<]+)|<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>/gs;
const MARK = 'geodelta.run';

/** The parsers join the text of an element. `marked` is the same element with each run of text in a child of its own. */
function withRuns(element: XmlElement, marked: XmlElement): XmlElement {
  if (!isMixed(element)) return element;
  const children: XmlElement[] = [];
  let next = 0;
  for (const child of marked.children) {
    const own = element.children[next];
    if (own && child.name !== MARK) children.push(withRuns(element.children[next++] as XmlElement, child));
    else if (element.text !== '') {
      const before = children.at(-1)?.name === RUN ? children.pop()?.text : '';
      children.push({ ...child, name: RUN, text: before + child.text });
    }
  }
  return { ...element, text: '', children };
}

export async function openGpx(source: Source, options: ReadOptions): Promise<GpxFile> {
  const file = source.name;
  const text = await openText(source, { declared, implied: 'utf-8', usual: 'windows-1252' }, options);
  const late = await once(source, 'gpx', () => hasLateHeader(text.chunks(true)));
  const chunks = await mendedChunks(source, text, options.report, true);
  const lexicon = { file, charset: text.charset, lenient: false };
  const parse = (record: XmlRecord): XmlElement => (record.plain ? parsePlain : parseGeneral)(record, lexicon);
  return {
    encoding: text.encoding,
    hasLateHeader: late,
    events: (shortcut) => cutAll(chunks(true), new Cutter(lexicon, { ...DIALECT, shortcut }, options.limits)),
    parse(record) {
      const element = parse(record);
      if (!isMixed(element)) return element;
      const raw = record.raw.replace(TOKEN, (token, run) => (run ? `<${MARK}>${run}</${MARK}>` : token));
      return withRuns(element, parse({ ...record, raw }));
    },
  };
}
