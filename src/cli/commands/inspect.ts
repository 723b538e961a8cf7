import { total } from '../../model/change.js';
import { countsText } from '../../sync/mailbox/receipt-text.js';
import { define, present } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { checksumsOption, encodingOption } from '../options.js';
import { showProgress, table } from '../terminal.js';

export const inspect = define('inspect', "show a file's format, encoding, counts and problems", 'inspect pipes.xml')
  .argument('<file>')
  .option('--authorisation', "print the file's document of authorisation, with its checksums")
  .addOption(encodingOption())
  .addOption(checksumsOption())
  .action(async (file: string, options: { encoding?: string; authorisation?: boolean }, command) => {
    const files = await import('../../sync/tools/inspect.js');
    const found = await files.inspect(file, {
      ...options,
      onProgress: showProgress,
    });
    const errors = found.problems.filter(({ severity }) => severity === 'error').length;
    if (errors > 0) process.exitCode = EXIT.refused;
    else if (options.authorisation) {
      const { data, lines } = await files.authorisation(file, options);
      const result = { ...found, authorisation: data };
      return present(command, result, () => lines);
    }
    await present(command, found, () =>
      table([
        ['Format', found.format],
        ['Encoding', found.encoding],
        ...(found.crs ? [['CRS', found.crs]] : []),
        ['Features', found.features],
        ...Object.entries(found.kinds).map(([kind, count]) => [`  ${kind}`, count]),
        ...(total(found.marks) > 0 ? [['Marked', countsText(found.marks)]] : []),
        ['Extent', found.extent?.join(',') ?? null],
        ['Errors', errors],
        ['Warnings', found.problems.length - errors],
      ]),
    );
  });
