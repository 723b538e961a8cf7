import { define, homeOf, present } from '../command.js';

export const init = define('init', 'make a home, with a commented geodelta.yaml', '--home network init').action(
  async (_options, command) => {
    const result = await (await import('../../sync/base/home.js')).init(homeOf(command));
    await present(command, result, () =>
      result.created
        ? [
            `Made a home in ${result.home}`,
            'Name your partners in geodelta.yaml, and load your data with "geodelta import FILE".',
          ]
        : [`${result.home} is already a home, and was left as it is.`],
    );
  },
);
