import { readdir } from 'node:fs/promises';
import { error, GeodeltaError } from '../../model/problem.js';
import { unportableNames } from '../config/partner-names.js';
import type { HubContext } from '../records/context.js';
import { partners } from '../records/tables.js';

/**
 * Refuses a new partner whose name is not a safe folder name on every system. A home that already has such a partner
 * must keep working, so `status` only warns about that.
 */
async function refuseNewUnportableNames({ home, config, store }: HubContext): Promise<void> {
  const unportable = unportableNames([...config.partners.keys()]);
  if (unportable.length === 0) return;
  const recorded = await store.read((reader) => partners.list(reader));
  // Listing a folder gives the exact spelling, even where the system ignores case.
  const listings = await Promise.all([home.partnerMarks, home.exchange].map((path) => readdir(path).catch(() => [])));
  const known = new Set([...recorded.map(([name]) => name), ...listings.flat()]);
  const added = unportable.filter(({ name }) => !known.has(name));
  if (added.length === 0) return;
  const [{ lineOf }, { readText }] = await Promise.all([import('../config/parse.js'), import('../io/read-text.js')]);
  const source = await readText(home.config);
  throw new GeodeltaError(
    'usage',
    added.map((fault) =>
      error('bad-config.partner-name', fault, { file: home.config, line: lineOf(source, ['partners', fault.name]) }),
    ),
  );
}

/** Makes the folders of the partners that are new in the configuration. */
export async function prepareFolders(context: HubContext): Promise<void> {
  await refuseNewUnportableNames(context);
  for (const partner of context.config.partners.keys()) await context.home.makeBoxes(partner);
}

/** The partners in a restored configuration are not new, whatever their names. */
export async function adoptRestoredPartners({ home }: HubContext): Promise<void> {
  const [{ parseConfig }, { readText }] = await Promise.all([
    import('../config/parse.js'),
    import('../io/read-text.js'),
  ]);
  const { partners: restored } = parseConfig(await readText(home.config), home.config);
  for (const partner of restored.keys()) await home.makeBoxes(partner);
}
