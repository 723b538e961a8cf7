import type { Ref } from '../../model/feature.js';
import { refused } from '../../model/problem.js';
import { readText } from '../io/read-text.js';

/** A list with an ID on each line, or a kind, a tab and an ID. */
export async function readIdList(file: string): Promise<(string | Ref)[]> {
  const lines = (await readText(file))
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  if (lines.length === 0) throw refused('empty-file.id-list', {}, { file });
  return lines.map((line) => {
    const [, kind, id] = /^(.*?)\s*\t\s*(.*)$/.exec(line) ?? [];
    return kind && id ? { kind, id } : line;
  });
}
