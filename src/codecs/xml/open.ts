import type { ReadOptions, Source } from '../../model/codec.js';
import type { Charset } from '../text/charset.js';
import { type Convention, openText } from '../text/open.js';
import { Cutter } from './cutter.js';
import type { Dialect, XmlElement, XmlEvent, XmlRecord } from './element.js';
import { parseGeneral } from './general.js';
import { mendedChunks } from './mend.js';
import { parsePlain } from './plain.js';

export interface XmlFormat extends Dialect, Pick<Convention, 'implied' | 'usual'> {}

export interface XmlFile {
  readonly encoding: string;
  readonly charset: Charset;
  /** Batches in file order, none of them empty. It throws at the first fault, after the events before it. */
  readonly events: AsyncGenerator<readonly XmlEvent[], void>;
  /** The bytes again from the start, with ASCII as one byte a character, for a look ahead. */
  chunks(): AsyncIterable<Buffer>;
  /** The events again from the start, for a format that needs several passes. */
  recut(shortcut?: Dialect['shortcut']): XmlFile['events'];
  /** Separate from cutting, so that a record whose raw text is known need not be parsed. */
  parse(record: XmlRecord): XmlElement;
}

/** Small enough that a batch of records dies young, whatever the size of the source's chunks. */
const STEP_BYTES = 64 * 1024;

export function declared(head: string): string | undefined {
  return /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']?([^"'?>]*)/i.exec(head)?.[1];
}

function* step(cutter: Cutter, cut: () => void): Generator<readonly XmlEvent[]> {
  try {
    cut();
  } finally {
    const events = cutter.take();
    if (events.length > 0) yield events;
  }
}

export async function* cutAll(chunks: AsyncIterable<Buffer>, cutter: Cutter): XmlFile['events'] {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += STEP_BYTES) {
      yield* step(cutter, () => cutter.add(chunk.subarray(at, at + STEP_BYTES)));
    }
  }
  yield* step(cutter, () => cutter.end());
}

export async function openXml(
  source: Source,
  format: XmlFormat,
  options: Omit<ReadOptions, 'scratch'>,
): Promise<XmlFile> {
  const text = await openText(source, { declared, implied: format.implied, usual: format.usual }, options);
  const lexicon = { file: source.name, charset: text.charset, lenient: format.lenient };
  const chunks = await mendedChunks(source, text, options.report);
  return {
    encoding: text.encoding,
    charset: text.charset,
    events: cutAll(chunks(true), new Cutter(lexicon, format, options.limits)),
    chunks,
    recut: (shortcut = format.shortcut) =>
      cutAll(chunks(true), new Cutter(lexicon, { ...format, shortcut }, options.limits)),
    parse: (record) => (record.plain ? parsePlain : parseGeneral)(record, lexicon),
  };
}
