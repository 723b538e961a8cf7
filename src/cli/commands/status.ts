import { answersText } from '../answers-text.js';
import { define, present, withHub } from '../command.js';
import { plural, shortTime, table } from '../terminal.js';
import { transactionTable } from '../transaction-text.js';

export const status = define(
  'status',
  'show the newest revision, the partners, the open transactions and the files that wait',
  'status',
).action(async (_options, command) => {
  const result = await withHub(command, (hub) => hub.status());
  const { revision, features, crs, partners, transactions, waiting } = result;
  const rows = partners.map(({ name, lastDelivery: last, sent, behind, expected }) => [
    name,
    last && `${shortTime(last.time)} ${last.outcome}`,
    sent,
    behind &&
      (behind.files + behind.revisions > 0
        ? `${plural(behind.files, 'file')}, ${plural(behind.revisions, 'revision')}`
        : 'no'),
    expected,
  ]);
  await present(command, result, () => [
    `Revision ${revision}: ${plural(features, 'feature')}${crs ? ` in ${crs}` : ''}`,
    ...(rows.length > 0
      ? ['', ...table([['Partner', 'Last delivery', 'Files sent', 'Behind', 'Next number'], ...rows])]
      : []),
    ...partners.flatMap(answersText),
    ...(transactions.length > 0 ? ['', ...transactionTable(transactions)] : []),
    ...(waiting.length > 0
      ? [
          '',
          ...table([
            ['Partner', 'File in its inbox', 'Why it waits'],
            ...waiting.map(({ partner, file, message }) => [partner, file, message]),
          ]),
        ]
      : []),
  ]);
});
