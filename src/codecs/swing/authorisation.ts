import { basename } from 'node:path';
import type { ReadOptions, Source } from '../../model/codec.js';
import type { Json } from '../../model/json.js';
import { fieldsOf } from './fields.js';
import { SECTIONS } from './header.js';
import { blocksOf } from './lines.js';
import { openSwing } from './open.js';

type SectionFacts = {
  readonly name: string;
  characters: number;
  records: number;
  /** How many of the records have a checksum. */
  recordChecksums: number;
  checksum: number | null;
};

const shown = (checksum: number | null): string => (checksum === null ? 'none' : String(checksum));

/** The document of §61. Every checksum in it has been verified. Characters are counted without line ends, as in §60. */
export async function authorise(source: Source, options: ReadOptions): Promise<{ data: Json; lines: string[] }> {
  const { text } = await openSwing(source, options);
  let bytes = 0;
  for await (const chunk of source.chunks()) bytes += chunk.length;

  const comments = { lines: 0, characters: 0 };
  const sections: SectionFacts[] = [];
  let open: SectionFacts | undefined;
  let checksum: number | null = null;
  for await (const block of blocksOf(text)) {
    for (const line of block.texts()) {
      const { tag, values, comment } = fieldsOf(line);
      if (comment !== undefined) {
        comments.lines++;
        comments.characters += comment.length;
      }
      if (SECTIONS.has(tag)) {
        open = { name: tag, characters: 0, records: 0, recordChecksums: 0, checksum: null };
        sections.push(open);
      }
      if (tag === 'SWINGXC' || tag === 'SWDEXC') checksum = Number(values[0]);
      if (!open) continue;
      const { items, members } = SECTIONS.get(open.name) ?? {};
      open.characters += line.length;
      if (tag === 'X' || tag === 'XC' || (!members && items?.includes(tag))) open.records++;
      if (tag === 'XC') open.recordChecksums++;
      if (tag === 'SXC') open.checksum = Number(values[0]);
      if (tag === 'SX' || tag === 'SXC') open = undefined;
    }
  }

  const file = basename(source.name);
  const lines = [
    `File: ${file}`,
    `Size: ${bytes} bytes`,
    `Comments: ${comments.lines} lines, ${comments.characters} characters`,
    ...sections.map(
      (section) =>
        `Section ${section.name}: ${section.characters} characters, ${section.records} records (${section.recordChecksums} with a checksum), checksum ${shown(section.checksum)}`,
    ),
    `File checksum: ${shown(checksum)}`,
  ];
  return { data: { file, bytes, comments, sections, checksum }, lines };
}
