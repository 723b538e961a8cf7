import type { LogOptions } from '../../sync/history/log.js';
import { countsText } from '../../sync/mailbox/receipt-text.js';
import { define, present, withHub } from '../command.js';
import { derivationText } from '../lineage-text.js';
import { wholeNumber } from '../options.js';
import { shortTime, table } from '../terminal.js';
import { reviewText } from '../transaction-text.js';

export const log = define('log', 'list revisions, newest first', 'log --partner surveyor --kind pipe')
  .option('--partner <partner>', 'only what this partner delivered')
  .option('--kind <kind>', 'only revisions that touch this kind')
  .option('--id <id>', 'only revisions that touch this feature')
  .option('--limit <n>', 'list at most this many (default: 100)', wholeNumber)
  .action(async (options: LogOptions, command) => {
    const result = await withHub(command, (hub) => hub.log(options));
    const rows = result.revisions.map((entry) => [
      entry.revision,
      shortTime(entry.time),
      entry.sender ?? '(operator)',
      [entry.action, entry.reverts, entry.file, entry.transaction && `(${entry.transaction})`]
        .filter(Boolean)
        .join(' '),
      countsText(entry),
      entry.review ? reviewText(entry.review) : '',
    ]);
    const withLineage = (row: string, i: number): string[] => [
      row,
      ...(result.revisions[i - 1]?.lineage ?? []).map((one) => `    ${derivationText(one)}`),
    ];
    const heading = ['Revision', 'Time', 'Sender', 'Action', 'Changes', ''];
    await present(command, result, () =>
      rows.length > 0 ? table([heading, ...rows]).flatMap(withLineage) : ['No revisions.'],
    );
  });
