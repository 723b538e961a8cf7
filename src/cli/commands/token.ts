import type { TokenOptions } from '../../sync/maintenance/tokens.js';
import { define, present, withHub } from '../command.js';
import { shortTime, table } from '../terminal.js';

const create = define('create', 'make a token, and show it this once', 'token create --partner surveyor --name laptop')
  .option('--partner <partner>', "reach only this partner's files (default: an owner's token, which reaches all)")
  .option('--name <name>', 'a reminder of who has it')
  .option('--expires <when>', 'a duration such as 90d, or a date (default: it lasts until it is revoked)')
  .action(async (options: TokenOptions, command) => {
    const result = await withHub(command, (hub) => hub.createToken(options));
    await present(command, result, () => [
      `Made token ${result.id} for ${result.partner ?? 'the owner'}${result.expires ? `, until ${shortTime(result.expires)}` : ''}. Copy it now, since it is not shown again:`,
      result.token,
    ]);
  });

const list = define('list', 'list the tokens, without their secrets', 'token list').action(
  async (_options, command) => {
    const result = await withHub(command, (hub) => hub.tokens());
    const rows = result.tokens.map(({ id, partner, name, created, revoked, expires }) => [
      id,
      partner ?? '(owner)',
      name,
      shortTime(created),
      revoked && shortTime(revoked),
      expires && shortTime(expires),
    ]);
    await present(command, result, () =>
      rows.length > 0 ? table([['ID', 'For', 'Name', 'Created', 'Revoked', 'Expires'], ...rows]) : ['No tokens.'],
    );
  },
);

const revoke = define('revoke', 'end a token at once', 'token revoke 3fa85f64c2d1')
  .argument('<id>')
  .action(async (id: string, _options, command) => {
    const result = await withHub(command, (hub) => hub.revokeToken(id));
    await present(command, result, () => [`Revoked ${result.id}.`]);
  });

export const token = define('token', 'manage the tokens of the HTTP API, the review page and the portal', 'token list');
for (const command of [create, list, revoke]) token.addCommand(command);
