import type { ImportOptions } from '../../sync/hub/hub.js';
import { define } from '../command.js';
import { type DeliveryFlags, runDelivery, withDeliveryOptions } from '../deliver.js';

export const importCommand = withDeliveryOptions(
  define('import', 'take a delivery in', 'import nightly.xml --from master --snapshot')
    .argument('<file>')
    .option('--from <partner>', 'the partner that sent it (default: you, the operator)')
    .option('--snapshot', 'the file is whole: delete what its sender had delivered and it now lacks'),
).action((file: string, options: ImportOptions & DeliveryFlags, command) =>
  runDelivery(command, options, (hub, more) => hub.import(file, { ...options, ...more })),
);
