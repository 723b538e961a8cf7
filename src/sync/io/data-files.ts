import { FORMATS } from '../../codecs/registry.js';
import { firstBytes } from '../../codecs/text/bytes.js';
import { headText } from '../../codecs/text/head.js';
import type { Source } from '../../model/codec.js';
import { GeodeltaError, type Report, refused, warning } from '../../model/problem.js';
import { FORMAT_NAMES, type Format, loadFormat } from '../base/formats.js';
import type { FileLimits } from '../config/config.js';
import { type FileSet, groupFiles } from './companions.js';
import { isDescription } from './notes.js';
import type { SizedSource } from './source.js';
import { unpack } from './unpack.js';

export const HEAD_BYTES = 64 * 1024;

export async function detectFormat(source: Source): Promise<Format> {
  const head = await firstBytes(source, HEAD_BYTES);
  if (head.length === 0) throw refused('empty-file.file', {}, { file: source.name });
  const text = headText(head);
  const entry = FORMATS.find((candidate) => candidate.sniff(text, head));
  if (entry) return loadFormat(entry.name);
  throw refused('unknown-content', { formats: FORMAT_NAMES.join(', ') }, { file: source.name, line: 1 });
}

export function checkSize({ name, size }: SizedSource, { fileBytes }: FileLimits): void {
  if (size > fileBytes) throw refused('file-too-large', { fileBytes }, { file: name });
}

function isNamedAsData({ name }: Source): boolean {
  const endings = FORMATS.flatMap(({ extensions, companions = [] }) => [...extensions, ...companions]);
  return [...endings, '.zip', '.gz'].some((ending) => name.toLowerCase().endsWith(ending));
}

/** The data files of a delivery, which share one format. An archive may also have others, such as a covering note. */
export async function dataFiles(
  source: SizedSource,
  limits: FileLimits,
  report: Report,
): Promise<{ format: Format; sets: FileSet[] }> {
  checkSize(source, limits);
  const all = groupFiles(await unpack(source, limits));
  const sets: FileSet[] = [];
  let format: Format | undefined;
  for (const set of all) {
    if (all.length > 1 && (await isDescription(set.main))) {
      report(warning('member-skipped', {}, { file: set.main.name }));
      continue;
    }
    const its = await detectFormat(set.main).catch((cause: unknown) => {
      // Skip only what is clearly not data. If an empty or unreadable data file were skipped, a snapshot would delete
      // its features.
      const isNote = cause instanceof GeodeltaError && cause.problems[0]?.code === 'unknown-content';
      if (all.length === 1 || !isNote || isNamedAsData(set.main)) throw cause;
      report(warning('member-skipped', {}, { file: set.main.name }));
    });
    if (!its) continue;
    if (format && its.name !== format.name)
      throw refused('bad-archive.formats', { format: format.name, other: its.name }, { file: source.name });
    format = its;
    sets.push(set);
  }
  if (!format) throw refused('empty-file.archive', {}, { file: source.name });
  return { format, sets };
}
