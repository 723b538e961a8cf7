import type { Codec, Entry, Reading, ReadOptions, Source } from '../../model/codec.js';
import { UNKNOWN_KIND } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { warning } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import { ANGLE } from '../table/names.js';
import { WINDOWS_1250 } from '../text/charset.js';
import { type Convention, openText } from '../text/open.js';
import { type Context, readRecord } from './read-record.js';
import { Records } from './records.js';
import { repeatedId, type Survey, surveyOf } from './survey.js';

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

/**
 * We write no angles in GeoJSON, but a layer of another format that was saved as GeoJSON brings its column `_angle`.
 * Only the hub can tell that from a property of the same name.
 */
async function hasAngles({ hasAngleColumn, kind }: Survey, { known }: ReadOptions): Promise<boolean> {
  if (!hasAngleColumn || !known) return false;
  const kinds = kind === undefined ? await known.kinds() : [kind];
  const features = (await Promise.all(kinds.map((one) => known.sample(one)))).flat();
  return features.length > 0 && features.every(({ properties }) => lookup(properties, ANGLE) === undefined);
}

/** @param withAngles The codec by which a file with angles is compared. */
export async function readGeoJson(source: Source, options: ReadOptions, withAngles: Codec): Promise<Reading> {
  const { report, scratch } = options;
  const text = await openText(source, CONVENTION, options);
  const records = new Records(source.name, text, options);
  const survey = await surveyOf(records);
  const repeated = options.hasKeys && !survey.ours ? await repeatedId(records, scratch) : undefined;
  if (repeated) report(warning('duplicate-key.ignored', {}, { file: source.name, ...repeated }));
  const kind = options.editedCopy && survey.ours ? UNKNOWN_KIND : survey.kind;
  const angles = await hasAngles(survey, options);
  const context = {
    ...survey,
    angles,
    kind,
    ignoresIds: repeated !== undefined,
    file: source.name,
    report,
    twins: scratch.table(),
  };
  return {
    ...survey.envelope,
    ...(angles && { codec: withAngles }),
    encoding: text.encoding,
    entries: readEntries(records, context, scratch),
  };
}
