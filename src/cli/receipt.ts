import type { Command } from 'commander';
import { receiptLines } from '../sync/mailbox/receipt-text.js';
import type { Receipt } from '../sync/records/receipt.js';
import { present, wantsJson } from './command.js';
import { EXIT } from './exit-codes.js';
import { printProblems, warn } from './terminal.js';
import { pendingLines } from './transaction-text.js';

function nextStep({ transaction, conflicts }: Receipt): string {
  const tx = (action: string): string => `"geodelta tx ${action} ${transaction}`;
  const choice =
    conflicts > 0
      ? `decide with ${tx('resolve')} --take hub" or "--take partner"`
      : `apply it with ${tx('approve')}", or send it back with ${tx('reject')} --reason TEXT"`;
  return `See ${tx('show')}", and ${choice}.`;
}

export async function presentReceipt(
  command: Command,
  receipt: Receipt,
  { offset, report }: { readonly offset?: number; readonly report?: string } = {},
): Promise<void> {
  const { outcome, delivery } = receipt;
  if (outcome === 'held' || outcome === 'refused') process.exitCode = EXIT[outcome];
  if (outcome === 'refused' && !wantsJson(command)) {
    printProblems(receipt.problems);
    return warn(receiptLines(receipt));
  }
  const next = outcome === 'held' && delivery !== null ? ['', nextStep(receipt)] : [];
  const preview = report === undefined ? pendingLines(receipt, offset) : ['', `The report is in ${report}`];
  await present(command, receipt, () => [...receiptLines(receipt), ...preview, ...next]);
}
