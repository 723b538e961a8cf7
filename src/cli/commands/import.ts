import type { ImportOptions } from '../../sync/hub/hub.js';
import { define, withHub } from '../command.js';
import { checksumsOption, dryRunOption, encodingOption, forceOption } from '../options.js';
import { presentReceipt } from '../receipt.js';

export const importCommand = define('import', 'take a delivery in', 'import nightly.xml --from master --snapshot')
  .argument('<file>')
  .option('--from <partner>', 'the partner that sent it (default: you, the operator)')
  .option('--snapshot', 'the file is whole: delete what its sender had delivered and it now lacks')
  .addOption(dryRunOption())
  .addOption(forceOption())
  .addOption(encodingOption())
  .addOption(checksumsOption())
  .action(async (file: string, options: ImportOptions, command) => {
    await presentReceipt(command, await withHub(command, (hub) => hub.import(file, options)));
  });
