import type { ExportOptions } from '../../sync/export/export.js';
import { countsText } from '../../sync/mailbox/receipt-text.js';
import { define, present, withHub } from '../command.js';
import { atOption, bboxOption, formatOption, kindOption, outputOption, when } from '../options.js';
import { plural } from '../terminal.js';

export const exportCommand = define(
  'export',
  'write the data, or its net changes; moves no cursor',
  'export --since 1 -o changes.xml',
)
  .addOption(outputOption())
  .addOption(formatOption())
  .addOption(atOption())
  .option('--since <when>', 'only the net changes after this revision, date or time', when)
  .option('--until <when>', 'up to and including this revision, date or time; the same as --at', when)
  .option('--history', 'every version of each feature, in a format that has old states')
  .option('--crs <crs>', 'the CRS to write')
  .addOption(kindOption())
  .addOption(bboxOption())
  .option('--partner <partner>', "this partner's view")
  .action(async ({ kind, ...options }: ExportOptions & { kind?: string[] }, command) => {
    const result = await withHub(command, (hub) => hub.export({ ...options, kinds: kind }));
    const what = options.since === undefined ? plural(result.features, 'feature') : countsText(result);
    await present(command, result, () => [`Wrote ${what} to ${options.output}, as of revision ${result.revision}`]);
  });
