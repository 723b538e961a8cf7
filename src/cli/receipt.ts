import type { Command } from 'commander';
import { receiptLines } from '../sync/mailbox/receipt-text.js';
import type { Receipt } from '../sync/records/receipt.js';
import { present, wantsJson } from './command.js';
import { EXIT } from './exit-codes.js';
import { printProblems, warn } from './terminal.js';

function nextStep({ transaction, conflicts }: Receipt): string {
  const resolve = `geodelta tx resolve ${transaction}`;
  const choice =
    conflicts > 0
      ? `decide with "${resolve} --take hub" or "--take partner"`
      : `apply it with "${resolve} --take partner", or drop it with "geodelta tx cancel ${transaction}"`;
  return `See "geodelta tx show ${transaction}", and ${choice}.`;
}

export async function presentReceipt(command: Command, receipt: Receipt): Promise<void> {
  const { outcome, delivery } = receipt;
  if (outcome === 'held' || outcome === 'refused') process.exitCode = EXIT[outcome];
  if (outcome === 'refused' && !wantsJson(command)) {
    printProblems(receipt.problems);
    return warn(receiptLines(receipt));
  }
  const next = outcome === 'held' && delivery !== null ? ['', nextStep(receipt)] : [];
  await present(command, receipt, () => [...receiptLines(receipt), ...next]);
}
