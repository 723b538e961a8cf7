import type { Checked, CheckOptions } from '../../sync/maintenance/check.js';
import { define, present, withHub } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { bboxOption, formatOption, kindOption, wholeNumber } from '../options.js';
import { plural } from '../terminal.js';

function summary({ revision, features, errors, warnings, file }: Checked): string[] {
  const found = errors + warnings > 0 ? `${plural(errors, 'error')}, ${plural(warnings, 'warning')}` : 'no findings';
  return [
    `Checked ${plural(features, 'feature')} as of revision ${revision}: ${found}.`,
    ...(file ? [`Findings layer: ${file}`] : []),
  ];
}

export const check = define('check', 'run the rules over the stored data', 'check --kind pipe -o findings.geojson')
  .option('--partner <partner>', "add this partner's rules, and check only what it is sent")
  .addOption(kindOption())
  .addOption(bboxOption())
  .option('--limit <count>', 'list at most this many findings (default: 1000)', wholeNumber)
  .option('-o, --output <file>', 'write all findings as a layer of points')
  .addOption(formatOption())
  .action(async ({ kind, ...options }: CheckOptions & { kind?: string[] }, command) => {
    const result = await withHub(command, (hub) => hub.check({ ...options, kinds: kind }));
    if (result.errors > 0) process.exitCode = EXIT.refused;
    await present(command, result, () => summary(result));
  });
