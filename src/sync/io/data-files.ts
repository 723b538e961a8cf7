import { FORMATS, type FormatEntry } from '../../codecs/registry.js';
import { firstBytes } from '../../codecs/text/bytes.js';
import { headText } from '../../codecs/text/head.js';
import type { Source } from '../../model/codec.js';
import { lookup } from '../../model/json.js';
import { type GeodeltaError, type Report, refused, warning } from '../../model/problem.js';
import { FORMAT_NAMES, type Format, type FormatSettings, loadFormat } from '../base/formats.js';
import type { FileLimits } from '../config/config.js';
import { type FileSet, groupFiles, withStandIns } from './companions.js';
import { isDescription } from './notes.js';
import type { SizedSource } from './source.js';
import { unpack } from './unpack.js';

export const HEAD_BYTES = 64 * 1024;

function hasEnding({ name }: Source, endings: readonly string[]): boolean {
  const unpacked = name.toLowerCase().replace(/\.gz$/, '');
  return endings.some((ending) => unpacked.endsWith(ending));
}

const isNamedFor = ({ extensions, companions = [] }: FormatEntry, file: Source): boolean =>
  hasEnding(file, [...extensions, ...companions]);

/** Undefined for content in no known format. `settings` are the sender's, and show which formats it has agreed on. */
async function formatEntryOf(source: Source, settings?: FormatSettings): Promise<FormatEntry | undefined> {
  const head = await firstBytes(source, HEAD_BYTES);
  if (head.length === 0) throw refused('empty-file.file', {}, { file: source.name });
  const text = headText(head);
  const isExpected = (entry: FormatEntry): boolean =>
    hasEnding(source, entry.extensions) || lookup(settings, entry.name) !== undefined;
  return (
    FORMATS.find((entry) => entry.sniff(text, head)) ??
    FORMATS.find((entry) => entry.mayBe?.(text) && isExpected(entry))
  );
}

function unknownContent({ name }: Source): GeodeltaError {
  return refused('unknown-content', { formats: FORMAT_NAMES.join(', ') }, { file: name, line: 1 });
}

export async function detectFormat(source: Source): Promise<Format> {
  const entry = await formatEntryOf(source);
  if (!entry) throw unknownContent(source);
  return loadFormat(entry.name);
}

export function checkSize({ name, size }: SizedSource, { fileBytes }: FileLimits): void {
  if (size > fileBytes) throw refused('file-too-large', { fileBytes }, { file: name });
}

interface Member {
  readonly set: FileSet;
  /** Undefined for a file in no known format. */
  readonly entry: FormatEntry | undefined;
}

/**
 * The members that are data. A table or a layer may be attached to data in another format, and a covering note may
 * happen to read as a table. So those count only where the archive has nothing more likely.
 */
function likeliest(members: readonly Member[]): Member[] {
  const rankOf = ({ set, entry }: Member): number => {
    if (!entry) return 0;
    return entry.attachment ? (isNamedFor(entry, set.main) ? 2 : 1) : 3;
  };
  const highest = members.reduce((most, member) => Math.max(most, rankOf(member)), 1);
  return members.filter((member) => rankOf(member) === highest);
}

/** If a data file that cannot be read were passed over, a snapshot would delete its features. */
function isNamedAsData(file: Source, format: FormatEntry | undefined): boolean {
  const formats = FORMATS.filter((entry) => !entry.attachment || !format || entry === format);
  return /\.(?:zip|gz)$/i.test(file.name) || formats.some((entry) => isNamedFor(entry, file));
}

/** The data files of a delivery, which share one format. An archive may also have others, such as a covering note. */
export async function dataFiles(
  source: SizedSource,
  limits: FileLimits,
  report: Report,
  settings?: FormatSettings,
): Promise<{ format: Format; sets: FileSet[] }> {
  checkSize(source, limits);
  const all = withStandIns(groupFiles(await unpack(source, limits)));
  const members: Member[] = [];
  for (const set of all) {
    if (all.length > 1 && (await isDescription(set.main)))
      report(warning('member-skipped', {}, { file: set.main.name }));
    else members.push({ set, entry: await formatEntryOf(set.main, settings) });
  }
  const data = likeliest(members);
  const format = data[0]?.entry;
  for (const member of members) {
    const { set, entry } = member;
    const place = { file: set.main.name };
    if (!entry || !format) {
      if (all.length === 1 || isNamedAsData(set.main, format)) throw unknownContent(set.main);
      report(warning('member-skipped', {}, place));
    } else if (!data.includes(member))
      report(warning('member-skipped.attachment', { format: format.name, other: entry.name }, place));
    else if (entry !== format)
      throw refused('bad-archive.formats', { format: format.name, other: entry.name }, { file: source.name });
  }
  if (!format) throw refused('empty-file.archive', {}, { file: source.name });
  return { format: await loadFormat(format.name), sets: data.map(({ set }) => set) };
}
