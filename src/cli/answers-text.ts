import type { PartnerStatus } from '../sync/review/status.js';
import { plural, table } from './terminal.js';

/** The lines of `status` about a partner whose answer is awaited. */
export function answersText({ name, answers }: PartnerStatus): string[] {
  if (!answers) return [];
  const { unanswered, waiting, changes } = answers;
  const headline = `${name} has not answered with its IDs for ${plural(unanswered, 'feature')}.`;
  if (waiting === 0) return ['', headline];
  const rows = changes.map(({ kind, id, op, file }) => [`${kind} ${id}`, op, `feed file ${file}`]);
  return [
    '',
    `${headline} ${plural(waiting, 'change')} ${waiting === 1 ? 'waits' : 'wait'} for that:`,
    ...table([['Feature', 'Change', 'Waiting for the answer to'], ...rows]),
    ...(waiting > changes.length ? [`and ${waiting - changes.length} more`] : []),
  ];
}
