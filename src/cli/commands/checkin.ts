import type { CheckinOptions } from '../../sync/hub/hub.js';
import { define } from '../command.js';
import { type DeliveryFlags, runDelivery, withDeliveryOptions } from '../deliver.js';

export const checkin = withDeliveryOptions(
  define('checkin', 'return a check-out, and merge it', 'checkin corrected.xml --from surveyor')
    .argument('<file>')
    .requiredOption('--from <partner>', 'the partner that returns it')
    .option('--tx <id>', 'the check-out that it returns, where the file does not tell')
    .option('--keep-open', 'an interim return: the check-out stays open'),
).action((file: string, { tx, ...options }: CheckinOptions & DeliveryFlags & { tx?: string }, command) =>
  runDelivery(command, options, (hub, more) => hub.checkin(file, { ...options, ...more, transaction: tx })),
);
