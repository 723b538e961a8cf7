import { define, present, withHub } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { plural } from '../terminal.js';

export const verify = define('verify', 'read the whole store, and report what is lost or damaged', 'verify').action(
  async (_options, command) => {
    const result = await withHub(command, (hub) => hub.verify());
    if (!result.sound) process.exitCode = EXIT.failure;
    await present(command, result, () => [
      result.sound
        ? `The store is sound: ${plural(result.revision, 'revision')}, ${plural(result.versions, 'version')}, ${plural(result.features, 'feature')}.`
        : 'The store is damaged. Stop the daemon, move the store folder away, and restore a backup.',
    ]);
  },
);
