import type { Entry, Header, Reading, ReadOptions, Source } from '../../model/codec.js';
import { refused, warning } from '../../model/problem.js';
import { once } from '../text/bytes.js';
import { detach, WINDOWS_1250 } from '../text/charset.js';
import type { XmlElement, XmlEvent, XmlRecord } from '../xml/element.js';
import { openXml, type XmlFile, type XmlFormat } from '../xml/open.js';
import { type Tree, treeOf } from '../xml/tree.js';
import { administrationOf } from './administration.js';
import { type Subject, saidIn } from './comments.js';
import { StreamFilter } from './filter.js';
import { ITEM, mapEditions } from './headers.js';
import { RunReader } from './read-runs.js';
import { asYear, kindOf, surveyOfRoot } from './survey.js';
import { RUN, STREAM, tagOf } from './vocabulary.js';

const SOST_XML: XmlFormat = {
  isRecord: (name, parents) => parents.length > 1 || (parents.length === 1 && tagOf(name) !== RUN),
  lenient: false,
  implied: 'utf-8',
  usual: WINDOWS_1250,
};

/** A stream has up to a hundred properties, and a larger batch outlives the young generation of the heap. */
const BATCH = 20;

function elementOf({ name, attributes, line }: XmlEvent & { type: 'open' }): XmlElement {
  return { name: detach(name), attributes: attributes.map(detach), children: [], text: '', line };
}

async function readProlog(xml: XmlFile) {
  const said = new Map<Subject, string>();
  for (;;) {
    // The cutter throws where a file ends before its root.
    const events = (await xml.events.next()).value as readonly XmlEvent[];
    for (const [i, event] of events.entries()) {
      if (event.type === 'open') return { said, root: elementOf(event), rest: events.slice(i + 1) };
      const saying = event.type === 'comment' && saidIn(event.text);
      if (saying) said.set(saying.subject, saying.value);
    }
  }
}

async function* readBody(
  xml: XmlFile,
  first: readonly XmlEvent[],
  runs: RunReader,
  file: string,
  { report, scratch }: ReadOptions,
): AsyncGenerator<Entry[], void> {
  let inRun = false;

  /** A stream waits for the next event, which tells whether anything but a stream follows it. */
  let waiting: XmlRecord | undefined;

  function accept(event: XmlEvent): void {
    const isStream = event.type === 'record' && inRun && tagOf(event.name) === STREAM;
    if (waiting) runs.stream(waiting, isStream);
    waiting = isStream ? event : undefined;
    if (event.type === 'record') {
      if (!isStream) runs.other(xml.parse(event));
    } else if (event.type === 'open') {
      runs.openRun(elementOf(event));
      inRun = true;
    } else if (event.type === 'close') {
      if (inRun) runs.closeRun();
      else runs.end();
      inRun = false;
    } else if (event.type === 'comment') {
      const saying = saidIn(event.text);
      if (saying?.subject === 'run') runs.givenRun = detach(saying.value);
      if (saying?.subject === 'stream') runs.givenId = saying.value;
    } else if (event.type === 'text') {
      report(warning('sost-stray-text', {}, { file, line: event.line }));
    }
  }

  try {
    for (const event of first) accept(event);
    for await (const events of xml.events) {
      for (const event of events) accept(event);
      if (runs.ready >= BATCH) yield runs.take();
      await scratch.settle();
    }
    if (runs.ready > 0) yield runs.take();
  } finally {
    await xml.events.return();
  }
}

async function* prepended(first: IteratorResult<Entry[]>, rest: AsyncGenerator<Entry[], void>): Reading['entries'] {
  try {
    if (!first.done) yield first.value;
    yield* rest;
  } finally {
    await rest.return();
  }
}

function headerOf(kind: string, root: XmlElement, runs: RunReader, edition: number | undefined): Header {
  const header: [string, string][] = [[ITEM.root(kind), JSON.stringify(treeOf(root))]];
  if (edition !== undefined) header.push([ITEM.edition(kind), String(edition)]);
  if (runs.header) {
    header.push([ITEM.header(kind, runs.file ?? ''), JSON.stringify(mapEditions(runs.header, () => ''))]);
  }
  if (runs.file === undefined)
    header.push([ITEM.content(kind), JSON.stringify(['content', [], '', runs.loose] as Tree)]);
  return header;
}

export async function readSost(source: Source, options: ReadOptions): Promise<Reading> {
  const xml = await openXml(source, SOST_XML, options);
  try {
    const { said, root, rest } = await readProlog(xml);
    const place = { file: source.name, line: root.line };
    const form = surveyOfRoot(root.name);
    if (!form) {
      throw refused('wrong-root.sost', { root: root.name }, place);
    }
    const { year, edition } = await once(source, 'sost', () => administrationOf(xml.chunks(), form.form === 'siec'));
    const survey = { ...form, year: said.has('year') ? asYear(said.get('year')) : year };
    const filter = options.filters && new StreamFilter(options.filters, survey, xml.charset, edition);
    const runs = new RunReader(survey, source.name, options, xml.parse, filter);
    const body = readBody(xml, rest, runs, source.name, options);
    // A file's header is named after its first run.
    const first = await body.next();
    if (!survey.year && !first.done) {
      options.report(warning('sost-no-year', {}, place));
    }
    const role = said.get('role');
    return {
      encoding: xml.encoding,
      header: headerOf(kindOf(survey), root, runs, edition),
      role: role === 'writable' || role === 'context' ? role : undefined,
      transaction: said.get('transaction'),
      fileVersion: edition,
      entries: prepended(first, body),
    };
  } catch (cause) {
    await xml.events.return();
    throw cause;
  }
}
