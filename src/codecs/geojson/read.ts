import type { Entry, Reading, ReadOptions, Source } from '../../model/codec.js';
import { UNKNOWN_KIND } from '../../model/feature.js';
import { warning } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import { WINDOWS_1250 } from '../text/charset.js';
import { type Convention, openText } from '../text/open.js';
import { type Context, readRecord } from './read-record.js';
import { Records } from './records.js';
import { repeatedId, surveyOf } from './survey.js';

const CONVENTION: Convention = { declared: () => undefined, implied: 'utf-8', usual: WINDOWS_1250 };

async function* readEntries(records: Records, context: Context, scratch: Scratch): Reading['entries'] {
  for await (const pieces of records.pieces()) {
    const entries: Entry[] = [];
    for (const piece of pieces) {
      if (piece.type === 'object' && piece.hasFeatures) continue;
      const entry = readRecord(records.parse(piece), piece.line, context);
      if (entry) entries.push(entry);
    }
    if (entries.length > 0) yield entries;
    await scratch.settle();
  }
}

export async function readGeoJson(source: Source, options: ReadOptions): Promise<Reading> {
  const { report, scratch } = options;
  const text = await openText(source, CONVENTION, options);
  const records = new Records(source.name, text, options);
  const survey = await surveyOf(records);
  const repeated = options.hasKeys && !survey.ours ? await repeatedId(records, scratch) : undefined;
  if (repeated) report(warning('duplicate-key.ignored', {}, { file: source.name, ...repeated }));
  const kind = options.editedCopy && survey.ours ? UNKNOWN_KIND : survey.kind;
  const context = {
    ...survey,
    kind,
    ignoresIds: repeated !== undefined,
    file: source.name,
    report,
    twins: scratch.table(),
  };
  return { ...survey.envelope, encoding: text.encoding, entries: readEntries(records, context, scratch) };
}
