import type { Command } from 'commander';
import { misuse } from '../model/problem.js';
import type { PageOptions } from '../sync/base/page.js';
import type { CommonOptions, Hub } from '../sync/hub/hub.js';
import type { Receipt } from '../sync/records/receipt.js';
import { withHub } from './command.js';
import { findingsOption, withFindings } from './findings.js';
import { checksumsOption, dryRunOption, encodingOption, forceOption, limitOption, offsetOption } from './options.js';
import { presentReceipt } from './receipt.js';

// What `import` and `checkin` have in common.

export interface DeliveryFlags extends PageOptions {
  readonly dryRun?: boolean;
  readonly html?: string;
  readonly output?: string;
}

/** A dry run returns its changes in one piece, so a report without `--limit` stops here to keep memory bounded. */
const MOST_DRAWN = 20_000;

export function withDeliveryOptions(command: Command): Command {
  return command
    .addOption(dryRunOption())
    .addOption(limitOption("of a dry run's changes"))
    .addOption(offsetOption())
    .option('--html <file>', "draw a dry run's changes in a report with maps")
    .addOption(findingsOption())
    .addOption(forceOption())
    .addOption(encodingOption())
    .addOption(checksumsOption());
}

export async function runDelivery(
  command: Command,
  { dryRun, html, limit, offset, output }: DeliveryFlags,
  deliver: (hub: Hub, options: CommonOptions) => Promise<Receipt>,
): Promise<void> {
  // Whoever asks for a preview does not expect the file to be applied.
  if (!dryRun && (html ?? limit ?? offset) !== undefined) throw misuse('bad-call.needs-dry-run', {});
  const options = {
    offset,
    limit: limit ?? (html === undefined ? undefined : MOST_DRAWN),
    findings: output !== undefined,
  };
  const receipt = await withHub(command, async (hub) => withFindings(hub, await deliver(hub, options), output));
  if (html !== undefined) await (await import('./html-report.js')).dryRunReport(html, receipt);
  await presentReceipt(command, receipt, { offset, report: html });
}
