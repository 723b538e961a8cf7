import type { Command } from 'commander';
import { receiptLines } from '../sync/mailbox/receipt-text.js';
import type { Receipt } from '../sync/records/receipt.js';
import { present, wantsJson } from './command.js';
import { EXIT } from './exit-codes.js';
import { printProblems, warn } from './terminal.js';

export async function presentReceipt(command: Command, receipt: Receipt): Promise<void> {
  const { outcome, transaction, delivery } = receipt;
  if (outcome === 'held' || outcome === 'refused') process.exitCode = EXIT[outcome];
  if (outcome === 'refused' && !wantsJson(command)) {
    printProblems(receipt.problems);
    return warn(receiptLines(receipt));
  }
  const next =
    outcome === 'held' && delivery !== null
      ? [
          '',
          `See "geodelta tx show ${transaction}", and decide with "geodelta tx resolve ${transaction} --take hub" or "--take partner".`,
        ]
      : [];
  await present(command, receipt, () => [...receiptLines(receipt), ...next]);
}
