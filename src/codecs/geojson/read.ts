import type { Codec, Entry, Reading, ReadOptions, RecordFilter, Source } from '../../model/codec.js';
import { UNKNOWN_KIND } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { warning } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import { ANGLE } from '../table/names.js';
import { once } from '../text/bytes.js';
import { WINDOWS_1250 } from '../text/charset.js';
import { type Convention, openText } from '../text/open.js';
import { type Context, readRecord } from './read-record.js';
import { Records } from './records.js';
import { repeatedId, type Survey, surveyOf } from './survey.js';

const CONVENTION: Convention = { declared: () => undefined, implied: 'utf-8', usual: WINDOWS_1250 };

/** Everything apart from a record's bytes that its entry depends on. */
function filterContext(context: Context, encoding: string): string {
  const { isSequence, ours, hasIdColumn, ignoresIds, angles, kind, envelope } = context;
  return JSON.stringify(['geojson', encoding, isSequence, ours, hasIdColumn, ignoresIds, angles, kind, envelope.crs]);
}

async function* readEntries(
  records: Records,
  context: Context,
  filter: RecordFilter | undefined,
  scratch: Scratch,
): Reading['entries'] {
  for await (const { pieces } of records.batches({ filter, hasLinedItems: context.hasLinedItems })) {
    const entries: Entry[] = [];
    for (const piece of pieces) {
      const { slips } = records;
      // The collection is parsed for the sake of its warnings, since the survey may come from an earlier reading.
      const node = records.parse(piece);
      if (piece.type === 'object' && piece.hasFeatures) continue;
      // A record with a slip is read every time, so that its sender is warned every time.
      const entry = readRecord(node, piece.line, records.slips === slips ? piece.digest : undefined, context);
      if (entry) entries.push(entry);
    }
    if (entries.length === 0) continue;
    yield entries;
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
  const survey = await once(source, `geojson survey in ${text.encoding}`, () => surveyOf(records));
  const findRepeat = () =>
    once(source, `geojson repeat in ${text.encoding}`, () => repeatedId(records, survey, scratch));
  const repeated = options.hasKeys && !survey.ours ? await findRepeat() : undefined;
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
    entries: readEntries(records, context, options.filters?.(filterContext(context, text.encoding)), scratch),
  };
}
