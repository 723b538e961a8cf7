import { Option } from 'commander';
import { asGeodeltaError } from '../sync/base/errors.js';
import type { Hub } from '../sync/hub/hub.js';
import type { Receipt } from '../sync/records/receipt.js';

export const findingsOption = (): Option =>
  new Option('-o, --output <file>', 'write all findings as a layer of points');

/** Writes the layer, if one was asked for. The delivery has taken place by then, so a failure is only a warning. */
export async function withFindings(
  hub: Hub,
  { findings, ...receipt }: Receipt,
  output: string | undefined,
): Promise<Receipt> {
  if (output === undefined) return receipt;
  try {
    await hub.writeFindings({ from: receipt.from, problems: receipt.problems, findings }, { output });
    return receipt;
  } catch (cause) {
    const warnings = asGeodeltaError(cause).problems.map((problem) => ({ ...problem, severity: 'warning' as const }));
    return { ...receipt, problems: [...receipt.problems, ...warnings] };
  }
}
