import { Option } from 'commander';
import type { ResolveOptions } from '../../sync/review/decisions.js';
import { define, present, withHub } from '../command.js';
import { wholeNumber } from '../options.js';
import { presentReceipt } from '../receipt.js';
import { shortTime } from '../terminal.js';
import { checkoutLines, detailLines, transactionTable } from '../transaction-text.js';

const list = define('list', 'list the transactions that are open, expired or held', 'tx list --all')
  .option('--all', 'also those that are committed or cancelled')
  .action(async (options: { all?: boolean }, command) => {
    const result = await withHub(command, (hub) => hub.transactions(options));
    await present(command, result, () =>
      result.transactions.length > 0 ? transactionTable(result.transactions) : ['No transactions.'],
    );
  });

const show = define(
  'show',
  'show a transaction, with base, hub and partner side by side for each conflict',
  'tx show T1',
)
  .argument('<id>')
  .option('--limit <n>', 'show at most this many conflicts (default: 100)', wholeNumber)
  .option('--html <file>', 'write a report with maps, of every conflict unless --limit is given')
  .action(async (id: string, { html, limit }: { html?: string; limit?: number }, command) => {
    const result = await withHub(command, async (hub) => {
      if (html !== undefined) await (await import('../html-report.js')).transactionReport(html, hub, id, limit);
      return hub.transaction(id, { limit });
    });
    await present(command, result, () =>
      html === undefined ? detailLines(result) : [...transactionTable([result]), `The report is in ${html}`],
    );
  });

const resolve = define(
  'resolve',
  'decide conflicts, and commit once none is undecided',
  'tx resolve T1 --take partner --kind pipe --id 103 --field DN',
)
  .argument('<id>')
  .addOption(
    new Option('--take <side>', 'the side that wins; merged is the combined geometry').choices([
      'hub',
      'partner',
      'merged',
    ]),
  )
  .option('--file <file>', 'take the values of this corrected file')
  .option('--kind <kind>', 'decide only for this kind')
  .option('--id <id>', 'decide only for this feature')
  .option('--field <name>', 'decide only for this field')
  .action(async (id: string, options: ResolveOptions, command) => {
    await presentReceipt(command, await withHub(command, (hub) => hub.resolve(id, options)));
  });

const cancel = define('cancel', 'end a transaction without applying anything more, and free its locks', 'tx cancel T1')
  .argument('<id>')
  .action(async (id: string, _options, command) => {
    const result = await withHub(command, (hub) => hub.cancel(id));
    await present(command, result, () => [`Cancelled ${result.id}.`]);
  });

const extend = define(
  'extend',
  "move a check-out's deadline; an expired one takes its locks again",
  'tx extend T1 --deadline 14d',
)
  .argument('<id>')
  .option('--deadline <when>', "a date, or a duration to add (default: the agreement's, else 30d)")
  .action(async (id: string, options: { deadline?: string }, command) => {
    const result = await withHub(command, (hub) => hub.extend(id, options));
    await present(command, result, () => [`${result.id} is open until ${shortTime(result.deadline)}.`]);
  });

const refresh = define('refresh', "write an open check-out's files anew, from the newest revision", 'tx refresh T1')
  .argument('<id>')
  .action(async (id: string, _options, command) => {
    const result = await withHub(command, (hub) => hub.refresh(id));
    await present(command, result, () => checkoutLines(result));
  });

export const tx = define('tx', 'manage check-outs and held deliveries', 'tx list');
for (const command of [list, show, resolve, cancel, extend, refresh]) tx.addCommand(command);
