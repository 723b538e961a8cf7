import type { CheckoutOptions } from '../../sync/transactions/checkout.js';
import type { Checkout } from '../../sync/transactions/lending.js';
import { define, present, withHub } from '../command.js';
import { bboxOption, distance, kindOption } from '../options.js';
import { plural, shortTime } from '../terminal.js';

export function checkoutLines(result: Checkout): string[] {
  return [
    `Transaction ${result.transaction} lends ${plural(result.features, 'feature')} as of revision ${result.revision}, with ${result.context} more as context.`,
    `To correct: ${result.writable}`,
    `Read-only:  ${result.readOnly}`,
    ...(result.deadline ? [`Due:        ${shortTime(result.deadline)}`] : []),
  ];
}

export const checkout = define(
  'checkout',
  'lend features to a partner for correction',
  'checkout surveyor --kind pipe --bbox -743100,-1043600,-742800,-1043300',
)
  .argument('<partner>')
  .addOption(kindOption())
  .addOption(bboxOption())
  .option('--margin <distance>', 'how far around the area the read-only context reaches', distance)
  .action(async (partner: string, { kind, ...options }: CheckoutOptions & { kind?: string[] }, command) => {
    const result = await withHub(command, (hub) => hub.checkout(partner, { ...options, kinds: kind }));
    await present(command, result, () => checkoutLines(result));
  });
