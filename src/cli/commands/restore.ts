import { define, homeOf, present, withHub } from '../command.js';
import { plural } from '../terminal.js';

export const restore = define(
  'restore',
  'fill a new or empty home from a backup',
  '--home network restore network.backup',
)
  .argument('<file>')
  .action(async (file: string, _options, command) => {
    await (await import('../../sync/base/home.js')).init(homeOf(command));
    const result = await withHub(command, (hub) => hub.restore(file));
    await present(command, result, () => [
      `Restored ${plural(result.revision, 'revision')} and ${plural(result.features, 'feature')}.`,
    ]);
  });
