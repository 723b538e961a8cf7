import { describeValue, fieldRows } from '../../sync/base/describe.js';
import type { FeatureHistory } from '../../sync/history/feature.js';
import { disputeLines, disputeOf } from '../../sync/mailbox/receipt-text.js';
import type { When } from '../../sync/records/versions.js';
import { define, present, withHub } from '../command.js';
import { derivationText } from '../lineage-text.js';
import { atOption } from '../options.js';
import { shortTime } from '../terminal.js';

function historyLines(history: FeatureHistory): string[] {
  const { kind, id, revision, feature, versions, lineage, decisions, lockedBy } = history;
  return [
    `${kind} ${id} at revision ${revision}${feature ? '' : ': does not exist'}${lockedBy ? ` (now lent in ${lockedBy})` : ''}`,
    ...fieldRows([feature]).map(([name, text]) => `    ${name}: ${text}`),
    '',
    'History:',
    ...versions.flatMap((version) => [
      `  ${version.revision}  ${shortTime(version.time)}  ${version.sender ?? '(operator)'}  ${version.op === 'follow' ? 'followed a point' : version.op}`,
      ...(version.op === 'update' ? version.fields : []).map(
        (f) => `      ${f.name}: ${describeValue(f, f.before, f.after)} -> ${describeValue(f, f.after, f.before)}`,
      ),
    ]),
    ...(lineage.length > 0 ? ['', 'Splits, copies and joins:'] : []),
    ...lineage.map((one) => `  ${one.revision}  ${derivationText(one)}`),
    ...(decisions.length > 0 ? ['', 'Decided conflicts:'] : []),
    ...decisions.flatMap((decision) => [
      `  Delivery ${decision.delivery} of ${decision.sender || '(operator)'}, ${shortTime(decision.time)}`,
      ...disputeLines(disputeOf(decision)).map((line) => `    ${line}`),
    ]),
  ];
}

export const show = define('show', 'show a feature, its versions and its decided conflicts', 'show pipe 103 --at 2')
  .argument('<kind>')
  .argument('<id>')
  .addOption(atOption())
  .action(async (kind: string, id: string, options: { at?: When }, command) => {
    const result = await withHub(command, (hub) => hub.show(kind, id, options));
    await present(command, result, () => historyLines(result));
  });
