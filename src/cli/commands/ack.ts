import { define, present, withHub } from '../command.js';
import { wholeNumber } from '../options.js';

export const ack = define('ack', 'record that a partner has applied its feed files up to a number', 'ack master 12')
  .argument('<partner>')
  .argument('<number>', 'the last file that it has applied', wholeNumber)
  .action(async (partner: string, number: number, _options, command) => {
    const result = await withHub(command, (hub) => hub.ack(partner, number));
    await present(command, result, () => [
      `${partner} has confirmed ${result.confirmed} of its ${result.sent} feed files.`,
    ]);
  });
