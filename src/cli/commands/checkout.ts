import { misuse } from '../../model/problem.js';
import type { CheckoutOptions } from '../../sync/checkout/checkout.js';
import type { CheckoutPreview } from '../../sync/checkout/preview.js';
import { define, present, withHub } from '../command.js';
import { bboxOption, distance, dryRunOption, kindOption, limitOption, offsetOption, repeated } from '../options.js';
import { plural, table } from '../terminal.js';
import { checkoutLines } from '../transaction-text.js';

type Flags = Omit<CheckoutOptions, 'ids'> & {
  kind?: string[];
  id?: string[];
  ids?: string;
  dryRun?: boolean;
  limit?: number;
  offset?: number;
};

function previewLines({ features, context, revision, kinds, lent, offset, locks }: CheckoutPreview): string[] {
  const rest = features - offset - lent.length;
  return [
    `Would lend ${plural(features, 'feature')} as of revision ${revision}, with ${context} more as context.`,
    ...locks.map(
      (lock) => `In the way: ${lock.transaction} of ${lock.partner} has ${plural(lock.features, 'feature')} on loan.`,
    ),
    ...(kinds.length > 0
      ? ['', ...table([['Kind', 'Features'], ...kinds.map((one) => [one.kind, one.features])])]
      : []),
    ...(lent.length > 0 ? ['', ...table([['Kind', 'ID'], ...lent.map(({ kind, id }) => [kind, id])])] : []),
    ...(rest > 0 ? [`… and ${rest} more. See them with --offset ${offset + lent.length}.`] : []),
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
  .option('--polygon <file>', 'only what touches the polygons of this file')
  .option('--id <id>', 'only this feature; may be repeated', repeated)
  .option('--ids <file>', 'only the features in this list: an ID a line, or a kind, a tab and an ID')
  .option('--margin <distance>', 'how far around the area the read-only context reaches', distance)
  .option('--deadline <when>', 'a duration such as 30d, or a date')
  .option(
    '--follow <kind>',
    'also lend the linked records of this kind that have no geometry; may be repeated',
    repeated,
  )
  .option('--note <text>', 'a note for the partner, shown in its portal and written to its outbox')
  .addOption(dryRunOption())
  .addOption(limitOption("of a dry run's features"))
  .addOption(offsetOption())
  .action(async (partner: string, { kind, id, ids: list, dryRun, ...flags }: Flags, command) => {
    // Whoever asks for a page expects a preview, and not that the whole selection is locked.
    if (!dryRun && (flags.limit ?? flags.offset) !== undefined) throw misuse('bad-call.page-of-loan', {});
    const listed =
      list === undefined ? undefined : await (await import('../../sync/tools/id-list.js')).readIdList(list);
    const ids = id || listed ? [...(id ?? []), ...(listed ?? [])] : undefined;
    const options = { ...flags, kinds: kind, ids };
    if (dryRun) {
      const preview = await withHub(command, (hub) => hub.checkout(partner, { ...options, dryRun }));
      return present(command, preview, () => previewLines(preview));
    }
    const result = await withHub(command, (hub) => hub.checkout(partner, options));
    await present(command, result, () => checkoutLines(result));
  });
