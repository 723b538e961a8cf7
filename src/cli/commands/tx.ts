import { type Command, Option } from 'commander';
import type { PageOptions } from '../../sync/base/page.js';
import type { DecisionOptions } from '../../sync/records/review.js';
import type { Transaction } from '../../sync/records/transaction.js';
import type { ResolveOptions } from '../../sync/review/decisions.js';
import type { DeadlineOptions, RejectOptions } from '../../sync/review/transactions.js';
import { define, present, wantsJson, withHub } from '../command.js';
import { byOption, limitOption, offsetOption, reasonOption, repeated, stateOption } from '../options.js';
import { presentReceipt } from '../receipt.js';
import { remarksOn } from '../remarks.js';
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
  'show what a transaction has on loan, and the conflicts and changes of its held file',
  'tx show T1',
)
  .argument('<id>')
  .addOption(limitOption('conflicts, changes and lent features'))
  .addOption(offsetOption())
  .option('--html <file>', 'write a report with maps, of every conflict and change unless --limit is given')
  .action(async (id: string, { html, ...page }: PageOptions & { html?: string }, command) => {
    const result = await withHub(command, async (hub) => {
      if (html !== undefined) await (await import('../html-report.js')).transactionReport(html, hub, id, page.limit);
      return hub.transaction(id, page);
    });
    await present(command, result, () =>
      html === undefined
        ? detailLines(result, page.offset)
        : [...transactionTable([result]), `The report is in ${html}`],
    );
  });

function decision(name: string, description: string, example: string, reason = reasonOption()): Command {
  return define(name, description, example)
    .argument('<id>')
    .addOption(reason)
    .addOption(byOption())
    .addOption(stateOption());
}

const approve = decision(
  'approve',
  'judge a held file again, and apply it unless it has conflicts',
  'tx approve T1 --leave-out "valve:7=not agreed"',
)
  .option('--leave-out <kind:id[=remark]>', 'keep this feature as the hub has it; may be repeated', repeated)
  .action(async (id: string, { leaveOut, ...options }: DecisionOptions & { leaveOut?: string[] }, command) => {
    const receipt = await withHub(command, async (hub) => {
      const remarks = await remarksOn(hub, id, leaveOut);
      return hub.approve(id, { ...options, leaveOut: remarks.map(({ text, ...ref }) => ({ ...ref, remark: text })) });
    });
    await presentReceipt(command, receipt);
  });

const reject = decision(
  'reject',
  'drop a held file and tell its sender why; a check-out stays open',
  'tx reject T1 --reason "The depths are missing" --remark "pipe:103=DN 6300?"',
  reasonOption().makeOptionMandatory(),
)
  .option('--remark <kind:id=text>', 'a remark on one feature; may be repeated', repeated)
  .action(async (id: string, { remark, ...options }: RejectOptions & { remark?: string[] }, command) => {
    const receipt = await withHub(command, async (hub) =>
      hub.reject(id, { ...options, remarks: await remarksOn(hub, id, remark) }),
    );
    const { file, delivery, returns, transaction } = receipt;
    // Its warnings were for the file's sender, and were shown when it was held.
    await present(command, wantsJson(command) ? receipt : {}, () => [
      `Rejected delivery ${delivery}, ${file}. Nothing was applied.`,
      ...(returns ? [`Check-out ${transaction} stays open.`] : []),
    ]);
  });

const resolve = decision(
  'resolve',
  'decide conflicts, and commit once none is undecided',
  'tx resolve T1 --take partner --kind pipe --id 103 --field DN',
)
  .addOption(
    new Option(
      '--take <side>',
      'the side that wins; merged is the combined geometry, and none takes decisions back',
    ).choices(['hub', 'partner', 'merged', 'none']),
  )
  .option('--file <file>', 'take the values of this corrected file')
  .option('--kind <kind>', 'decide only for this kind')
  .option('--id <id>', 'decide only for this feature')
  .option('--field <name>', 'decide only for this field')
  .option('--conflict <reason>', 'decide only conflicts of this reason, such as both-edited')
  .action(async (id: string, options: ResolveOptions, command) => {
    await presentReceipt(command, await withHub(command, (hub) => hub.resolve(id, options)));
  });

const cancel = decision(
  'cancel',
  'end a transaction without applying anything more, and free its locks',
  'tx cancel T1',
).action(async (id: string, options: DecisionOptions, command) => {
  const result = await withHub(command, (hub) => hub.cancel(id, options));
  await present(command, result, () => [`Cancelled ${result.id}.`]);
});

const openUntil = ({ id, deadline }: Transaction): string[] => [
  `${id} is open${deadline ? ` until ${shortTime(deadline)}` : ''}.`,
];

const extend = decision(
  'extend',
  "move a check-out's deadline; an expired one takes its locks again",
  'tx extend T1 --deadline 14d',
)
  .option('--deadline <when>', "a date, or a duration to add (default: the agreement's, else 30d)")
  .action(async (id: string, options: DeadlineOptions, command) => {
    const result = await withHub(command, (hub) => hub.extend(id, options));
    await present(command, result, () => openUntil(result));
  });

const reopen = decision(
  'reopen',
  'open a returned check-out again, for more work or the right file',
  'tx reopen T1 --deadline 7d',
)
  .option('--deadline <when>', 'a date, or a duration from now (default: the old one, unless it has passed)')
  .action(async (id: string, options: DeadlineOptions, command) => {
    const result = await withHub(command, (hub) => hub.reopen(id, options));
    await present(command, result, () => openUntil(result));
  });

const refresh = define('refresh', "write an open check-out's files anew, from the newest revision", 'tx refresh T1')
  .argument('<id>')
  .addOption(stateOption())
  .action(async (id: string, options: DecisionOptions, command) => {
    const result = await withHub(command, (hub) => hub.refresh(id, options));
    await present(command, result, () => checkoutLines(result));
  });

export const tx = define('tx', 'manage check-outs and held deliveries', 'tx list');
for (const command of [list, show, approve, reject, resolve, cancel, extend, reopen, refresh]) tx.addCommand(command);
