import type { OutputOptions } from '../../sync/view/encode.js';
import { define, present } from '../command.js';
import { checksumsOption, crsOption, encodingOption, formatOption, outputOption } from '../options.js';
import { plural, showProgress } from '../terminal.js';

export const patch = define(
  'patch',
  'apply change files in turn to a full file',
  'patch march.xml changes.xml -o april.xml',
)
  .argument('<base>')
  .argument('<changes...>')
  .addOption(outputOption())
  .addOption(formatOption())
  .addOption(encodingOption())
  .addOption(checksumsOption())
  .addOption(crsOption())
  .action(async (base: string, changes: string[], options: OutputOptions, command) => {
    const result = await (await import('../../sync/tools/patch.js')).patch(base, changes, {
      ...options,
      onProgress: showProgress,
    });
    await present(command, result, () => [`Wrote ${plural(result.features, 'feature')} to ${result.file}`]);
  });
