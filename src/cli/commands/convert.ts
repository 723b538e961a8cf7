import type { OutputOptions } from '../../sync/view/encode.js';
import { define, present } from '../command.js';
import { checksumsOption, crsOption, encodingOption, formatOption, outputOption } from '../options.js';
import { plural, showProgress } from '../terminal.js';

export const convert = define(
  'convert',
  'rewrite a file, and say what the target format cannot hold',
  'convert survey.xml -o clean.xml',
)
  .argument('<in>')
  .addOption(outputOption())
  .addOption(formatOption())
  .option('--transliterate', 'write characters that the format lacks as the nearest ones, instead of refusing')
  .addOption(encodingOption())
  .addOption(checksumsOption())
  .addOption(crsOption())
  .option('--to-crs <crs>', 'the CRS to write')
  .action(async (file: string, options: OutputOptions, command) => {
    const result = await (await import('../../sync/tools/convert.js')).convert(file, {
      ...options,
      onProgress: showProgress,
    });
    await present(command, result, () => [
      `Wrote ${plural(result.features, 'feature')} to ${result.file} as ${result.format}`,
    ]);
  });
