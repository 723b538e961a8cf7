import { join } from 'node:path';
import type { StoreReader, Version } from '../../../store/store.js';
import { noteName, readNote, writeNote } from '../../base/notes.js';
import type { Mention } from '../../config/mentions.js';
import type { Terms } from '../../config/terms.js';
import type { HubContext } from '../../records/context.js';
import { LabelSearch, type RevealingLabels } from './labels.js';
import { FieldSearch, type MissingField } from './missing-fields.js';

/*
 * The store has no index of field names or labels, so checking the configuration against the data means reading
 * features. The result is kept in a note, with the revision that it has reached. Only a changed configuration reads the
 * whole store again. Otherwise just the features that have changed since are read.
 */

export interface Survey {
  /** A digest of the parts of the configuration that it was made for. */
  readonly key: string;
  readonly revision: number;
  /** The time of that revision. If it no longer matches, the store has been replaced since the survey. */
  readonly time?: string;
  readonly missing: readonly MissingField[];
  readonly labels: readonly RevealingLabels[];
}

const timeOf = async (reader: StoreReader, revision: number): Promise<string | undefined> =>
  (await reader.revisions([revision]))[0]?.time;

async function* changedSince(reader: StoreReader, revision: number): AsyncIterable<(Version | undefined)[]> {
  if (revision === 0) return yield* reader.scan();
  for await (const refs of reader.touched(revision + 1, reader.head)) yield await reader.newest(refs);
}

/** Undefined if the earlier survey has kept too few examples to be continued. */
async function continued(
  reader: StoreReader,
  earlier: Survey,
  termsOf: ReadonlyMap<string, Terms>,
): Promise<Survey | undefined> {
  const fields = new FieldSearch(earlier.missing);
  const labels = earlier.labels.map((found) => new LabelSearch(found, termsOf.get(found.partner) as Terms));
  for await (const versions of changedSince(reader, earlier.revision)) {
    if (labels.length === 0 && fields.missing.length === 0) break;
    for (const version of versions) {
      if (version?.feature) fields.look(version.feature);
      if (version) for (const search of labels) search.look(version);
    }
  }
  if (labels.some((search) => search.needsFullScan)) return undefined;
  return {
    key: earlier.key,
    revision: reader.head,
    time: await timeOf(reader, reader.head),
    missing: fields.missing,
    labels: labels.map((search) => search.found),
  };
}

/** The fields that the data lacks, and the labels that repeat hidden values, as of the newest revision. */
export async function survey(
  { home, config }: HubContext,
  reader: StoreReader,
  mentions: readonly Mention[],
): Promise<Survey> {
  const missing = mentions.filter((mention): mention is MissingField => mention.field !== undefined);
  const hiding = [...config.partners].flatMap(([name, { terms }]) =>
    terms.hide?.length || terms.show ? [[name, terms] as const] : [],
  );
  const labels = hiding.map(([partner]) => ({ partner, examples: [], overflowed: [] }));
  const blank: Survey = { key: noteName(JSON.stringify([missing, hiding])), revision: 0, missing, labels };
  if (missing.length + labels.length === 0) return blank;

  const path = join(home.local, 'survey.json');
  const noted = readNote<Survey>(path);
  const fits = noted?.key === blank.key && noted.time === (await timeOf(reader, noted.revision));
  if (fits && noted.revision === reader.head) return noted;
  const termsOf = new Map(hiding);
  const made =
    (fits && (await continued(reader, noted, termsOf))) || ((await continued(reader, blank, termsOf)) as Survey);
  writeNote(path, made);
  return made;
}
