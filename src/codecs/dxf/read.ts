import type { Entry, Reading, ReadOptions, Source } from '../../model/codec.js';
import { refused } from '../../model/problem.js';
import { firstBytes } from '../text/bytes.js';
import { headText } from '../text/head.js';
import { openDrawing } from './encoding.js';
import { EntryMaker } from './entry-maker.js';
import { HubNames } from './hub-names.js';
import { recordsOf } from './records.js';
import type { Settings } from './settings.js';
import { lineEndOf, otherDrawing } from './sniff.js';
import { Tables } from './tables.js';
import type { Tags } from './tags.js';

const HEAD_BYTES = 64 * 1024;
const ENTITIES = 'ENTITIES';

/** The records of a drawing with the name of their section. */
async function* inSections(batches: AsyncIterable<Tags[]>, file: string): AsyncIterable<[string, Tags][]> {
  let section: string | undefined;
  for await (const batch of batches) {
    const records: [string, Tags][] = [];
    for (const tags of batch) {
      if (tags.type === 'SECTION') section = tags.name(2).toUpperCase();
      else if (tags.type === 'ENDSEC') section = undefined;
      else if (section !== undefined) records.push([section, tags]);
      else throw refused('bad-dxf.section', { type: tags.type.slice(0, 40) }, { file, line: tags.line });
    }
    yield records;
  }
}

export async function readDxf(source: Source, options: ReadOptions, settings: Settings): Promise<Reading> {
  const file = source.name;
  const head = await firstBytes(source, HEAD_BYTES);
  const format = otherDrawing(head);
  if (format) throw refused('not-ascii-dxf', { format }, { file });
  const text = await openDrawing(source, head, options);
  const lineEnd = lineEndOf(headText(head));
  const records = (): AsyncIterable<[string, Tags][]> =>
    inSections(recordsOf(file, text, lineEnd, options.limits), file);
  const tables = new Tables();
  const hubNames = new HubNames();
  const maker = new EntryMaker(file, options, settings, tables, hubNames);

  // The tables and blocks come before the entities.
  for await (const batch of records()) {
    const end = batch.findIndex(([section]) => section === ENTITIES);
    for (const [section, tags] of end < 0 ? batch : batch.slice(0, end))
      maker.guarded(() => tables.take(section, tags));
    if (end >= 0) break;
  }

  async function* pass(take: (entities: Tags[]) => Entry[]): Reading['entries'] {
    for await (const batch of records()) {
      const entries = take(batch.filter((record) => record[0] === ENTITIES).map((record) => record[1]));
      if (entries.length > 0) yield entries;
      await options.scratch.settle();
    }
  }

  async function* entries(): Reading['entries'] {
    await hubNames.load(options.known, !tables.isOurs || tables.blocks.hasForeignTags);
    yield* pass((entities) => maker.firstPass(entities));
    if (maker.needsSecondPass) yield* pass((entities) => maker.secondPass(entities));
    yield maker.finish();
  }
  return { header: [], ...tables.heading(), encoding: text.encoding, entries: entries() };
}
