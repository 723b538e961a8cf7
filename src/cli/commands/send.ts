import { countsText } from '../../sync/intake/receipt-text.js';
import { define, present, withHub } from '../command.js';

export const send = define('send', "write a partner's next feed file to its outbox", 'send master')
  .argument('<partner>')
  .action(async (partner: string, _options, command) => {
    const result = await withHub(command, (hub) => hub.send(partner));
    await present(command, result, () => [
      result.file
        ? `Sent ${countsText(result)} in ${result.file}`
        : `${partner} lacks nothing as of revision ${result.revision}. No file was written.`,
    ]);
  });
