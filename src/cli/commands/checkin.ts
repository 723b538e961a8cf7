import type { CheckinOptions } from '../../sync/hub/hub.js';
import { define, withHub } from '../command.js';
import { checksumsOption, dryRunOption, encodingOption, forceOption } from '../options.js';
import { presentReceipt } from '../receipt.js';

export const checkin = define('checkin', 'return a check-out, and merge it', 'checkin corrected.xml --from surveyor')
  .argument('<file>')
  .requiredOption('--from <partner>', 'the partner that returns it')
  .option('--tx <id>', 'the check-out that it returns, where the file does not tell')
  .option('--keep-open', 'an interim return: the check-out stays open')
  .addOption(dryRunOption())
  .addOption(forceOption())
  .addOption(encodingOption())
  .addOption(checksumsOption())
  .action(async (file: string, { tx, ...options }: CheckinOptions & { tx?: string }, command) => {
    await presentReceipt(command, await withHub(command, (hub) => hub.checkin(file, { ...options, transaction: tx })));
  });
