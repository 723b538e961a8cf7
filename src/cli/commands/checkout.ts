import type { CheckoutOptions } from '../../sync/checkout/checkout.js';
import { define, present, withHub } from '../command.js';
import { bboxOption, distance, kindOption, repeated } from '../options.js';
import { checkoutLines } from '../transaction-text.js';

type Flags = Omit<CheckoutOptions, 'ids'> & { kind?: string[]; id?: string[]; ids?: string };

export const checkout = define(
  'checkout',
  'lend features to a partner for correction',
  'checkout surveyor --kind pipe --bbox -743100,-1043600,-742800,-1043300',
)
  .argument('<partner>')
  .addOption(kindOption())
  .addOption(bboxOption())
  .option('--polygon <file>', 'only what touches the polygons of this file')
  .option('--id <id>', 'only this feature; may be repeated', repeated)
  .option('--ids <file>', 'only the features in this list: an ID a line, or a kind, a tab and an ID')
  .option('--margin <distance>', 'how far around the area the read-only context reaches', distance)
  .option('--deadline <when>', 'a duration such as 30d, or a date')
  .action(async (partner: string, { kind, id, ids: list, ...options }: Flags, command) => {
    const listed =
      list === undefined ? undefined : await (await import('../../sync/tools/id-list.js')).readIdList(list);
    const ids = id || listed ? [...(id ?? []), ...(listed ?? [])] : undefined;
    const result = await withHub(command, (hub) => hub.checkout(partner, { ...options, kinds: kind, ids }));
    await present(command, result, () => checkoutLines(result));
  });
