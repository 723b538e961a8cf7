import { define, present, withHub } from '../command.js';
import { plural } from '../terminal.js';

export const backup = define(
  'backup',
  'write the whole store to one portable file, also while the daemon runs',
  'backup network.backup',
)
  .argument('<file>')
  .action(async (file: string, _options, command) => {
    const result = await withHub(command, (hub) => hub.backup(file));
    await present(command, result, () => [
      `Wrote ${plural(result.revision, 'revision')} and ${plural(result.features, 'feature')} to ${file}`,
    ]);
  });
