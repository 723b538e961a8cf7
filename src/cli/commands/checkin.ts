import type { CheckinOptions } from '../../sync/hub.js';
import { define, withHub } from '../command.js';
import { dryRunOption, encodingOption, forceOption } from '../options.js';
import { presentReceipt } from '../receipt.js';

export const checkin = define('checkin', 'return a check-out, and merge it', 'checkin corrected.xml --from surveyor')
  .argument('<file>')
  .requiredOption('--from <partner>', 'the partner that returns it')
  .addOption(dryRunOption())
  .addOption(forceOption())
  .addOption(encodingOption())
  .action(async (file: string, options: CheckinOptions, command) => {
    await presentReceipt(command, await withHub(command, (hub) => hub.checkin(file, options)));
  });
