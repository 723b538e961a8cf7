import { total } from '../../model/change.js';
import { countsText } from '../../sync/mailbox/receipt-text.js';
import type { Signature } from '../../sync/records/review.js';
import { define, present, withHub } from '../command.js';
import { byOption, reasonOption, wholeNumber } from '../options.js';

export const revert = define(
  'revert',
  'take a revision back with a new one, unless later edits are in the way',
  'revert 7',
)
  .argument('<rev>', 'the revision', wholeNumber)
  .addOption(reasonOption())
  .addOption(byOption())
  .action(async (revision: number, options: Signature, command) => {
    const result = await withHub(command, (hub) => hub.revert(revision, options));
    await present(command, result, () => [
      total(result) > 0
        ? `Reverted as revision ${result.revision}: ${countsText(result)}.`
        : `Nothing of revision ${revision} is left to take back.`,
    ]);
  });
