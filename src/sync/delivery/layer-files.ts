import { extname } from 'node:path';
import { FORMATS } from '../../codecs/registry.js';
import { loadFormat } from '../base/formats.js';
import { withFiles } from '../io/work.js';
import { parseStamp } from '../replica/stamps.js';

/** Whether a name is that of a loose file in a format that has a file for each layer, or of its companion. */
export async function isLayerFile(name: string): Promise<boolean> {
  const ending = extname(name).toLowerCase();
  const entry = FORMATS.find(({ extensions, companions = [] }) => [...extensions, ...companions].includes(ending));
  return entry !== undefined && (await loadFormat(entry.name)).codec.abilities.layerFiles === true;
}

/** The check-out that a layer comes from, by its envelope or by the stamps of its first rows. */
export function loanOfLayer(path: string): Promise<string | undefined> {
  return withFiles({}, async ({ open }) => {
    const { transaction, entries } = await open(path, { quiet: true });
    if (transaction !== undefined) return transaction.split('.')[0];
    for await (const batch of entries) return batch.map(({ stamp }) => parseStamp(stamp)?.transaction).find(Boolean);
    return undefined;
  });
}
