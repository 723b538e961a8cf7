import { describeValue } from '../../sync/base/describe.js';
import type { When } from '../../sync/records/versions.js';
import { define, present, withHub } from '../command.js';
import { atOption } from '../options.js';
import { shortTime, table } from '../terminal.js';

export const blame = define('blame', 'show who last changed each field of a feature', 'blame pipe 103')
  .argument('<kind>')
  .argument('<id>')
  .addOption(atOption())
  .action(async (kind: string, id: string, options: { at?: When }, command) => {
    const result = await withHub(command, (hub) => hub.blame(kind, id, options));
    const rows = result.fields.map((field) => [
      field.name,
      field.revision,
      shortTime(field.time),
      field.sender ?? '(operator)',
      describeValue(field, field.value),
    ]);
    await present(command, result, () => table([['Field', 'Revision', 'Time', 'Sender', 'Value'], ...rows]));
  });
