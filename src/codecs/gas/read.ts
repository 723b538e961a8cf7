import type { Entry, Reading, ReadOptions, RecordFilter, Source } from '../../model/codec.js';
import { error, refused } from '../../model/problem.js';
import type { Charset } from '../text/charset.js';
import { detach, WINDOWS_1250 } from '../text/charset.js';
import { attributeOf, type XmlEvent, type XmlOpen } from '../xml/element.js';
import { openXml, type XmlFile, type XmlFormat } from '../xml/open.js';
import { Context } from './context.js';
import { ROLES, transactionIn } from './envelope.js';
import { readRecord } from './read-record.js';
import { GasShortcut } from './shortcut.js';

export const GAS_XML: XmlFormat = {
  isRecord: (name, parents) => parents.length > 1 || (parents.length === 1 && name !== 'fc'),
  lenient: true,
  implied: WINDOWS_1250,
  usual: WINDOWS_1250,
};

type FilterFor = (kind: string, charset: Charset) => RecordFilter | undefined;

function withShortcuts(filterFor: FilterFor): XmlFormat {
  let shortcut: GasShortcut | undefined;
  return {
    ...GAS_XML,
    shortcut(parent, depth, { charset }) {
      const written = depth === 1 ? attributeOf(parent, 'k') : undefined;
      if (!written?.trim()) return undefined;
      shortcut ??= new GasShortcut(charset);
      const [own, kind, filter] = [shortcut, detach(written), filterFor(written, charset)];
      return (window) => own.take(window, kind, filter);
    },
  };
}

function kindOf(collection: XmlOpen, context: Context): string | undefined {
  context.checkAttributes(collection, ['k']);
  const kind = attributeOf(collection, 'k');
  if (kind?.trim()) return detach(kind);
  context.report(error('missing-kind.gas', {}, context.place(collection)));
  return undefined;
}

async function* readBody(
  xml: XmlFile,
  root: string,
  first: readonly XmlEvent[],
  context: Context,
  filterFor: FilterFor,
): Reading['entries'] {
  let parent = root;
  let filter: RecordFilter | undefined;

  function readBatch(events: readonly XmlEvent[]): Entry[] {
    const entries: Entry[] = [];
    for (const event of events) {
      if (event.type === 'entries') for (const entry of event.entries) entries.push(entry);
      else if (event.type === 'record') {
        if (parent !== 'fc' || event.name !== 'f') context.report(context.unknownElement(event, parent));
        else if (context.kind !== undefined) {
          const digest = filter?.(Buffer.from(event.raw, 'latin1'));
          const entry =
            filter && digest === undefined ? undefined : readRecord(xml.parse(event), context.kind, context);
          if (entry)
            entries.push(
              digest === undefined ? entry : { feature: entry.feature, mark: entry.mark, line: entry.line, digest },
            );
        }
      } else if (event.type === 'open' || event.type === 'close') {
        parent = event.type === 'open' ? event.name : root;
        context.kind = event.type === 'open' ? kindOf(event, context) : undefined;
        filter = context.kind === undefined ? undefined : filterFor(context.kind, xml.charset);
      } else if (event.type === 'text') context.report(context.strayText(event.text, parent, event.line));
    }
    return entries;
  }

  try {
    for (let events: readonly XmlEvent[] | undefined = first; events; events = await nextBatch(xml)) {
      const entries = readBatch(events);
      if (entries.length > 0) yield entries;
    }
  } finally {
    await xml.events.return();
  }
}

async function nextBatch(xml: XmlFile): Promise<readonly XmlEvent[] | undefined> {
  const next = await xml.events.next();
  return next.done ? undefined : next.value;
}

export async function readGas(source: Source, options: ReadOptions): Promise<Reading> {
  const filterFor: FilterFor = (kind, charset) => options.filters?.(`gas\0${charset.name}\0${kind}`);
  const xml = await openXml(source, withShortcuts(filterFor), options);
  const context = new Context(source.name, options.report);
  let transaction: string | undefined;
  for (;;) {
    // The cutter throws where a file ends before its root.
    const events = (await nextBatch(xml)) as readonly XmlEvent[];
    for (const [i, event] of events.entries()) {
      if (event.type === 'comment') transaction ??= transactionIn(event.text);
      if (event.type !== 'open') continue;
      if (!ROLES.has(event.name)) {
        await xml.events.return();
        throw refused('wrong-root.gas', { root: event.name }, context.place(event));
      }
      context.checkAttributes(event, []);
      const entries = readBody(xml, event.name, events.slice(i + 1), context, filterFor);
      return { encoding: xml.encoding, header: [], role: ROLES.get(event.name), transaction, entries };
    }
  }
}
