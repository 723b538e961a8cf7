import type { SendOptions } from '../../sync/feeds/send.js';
import { countsText } from '../../sync/mailbox/receipt-text.js';
import { define, present, withHub } from '../command.js';
import { wholeNumber } from '../options.js';

export const send = define('send', "write a partner's next feed file to its outbox", 'send master')
  .argument('<partner>')
  .option('--full', 'send its whole view, to replace what it holds')
  .option('--unanswered', 'send again the inserts that it has not answered, because it refused them')
  .option('--resend <number>', 'put an earlier file into the outbox again', wholeNumber)
  .action(async (partner: string, options: SendOptions, command) => {
    const result = await withHub(command, (hub) => hub.send(partner, options));
    await present(command, result, () => [
      result.file
        ? `Sent ${countsText(result)} in ${result.file}`
        : result.waiting
          ? `Every change waits for an answer from ${partner}. No file was written.`
          : `${partner} lacks nothing as of revision ${result.revision}. No file was written.`,
    ]);
  });
