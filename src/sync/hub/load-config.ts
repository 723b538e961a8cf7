import { isAscii } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { GeodeltaError, misuse } from '../../model/problem.js';
import type { Config } from '../config/config.js';
import { parseConfig } from '../config/parse.js';
import { isStoreUrl, STORE_FORM, STORE_VARIABLE } from '../config/store-url.js';

/** Finding an encoding takes code that the usual configuration, which is ASCII, need not load. */
async function decoded(file: string): Promise<string> {
  const { readText } = await import('../io/read-text.js');
  return readText(file).catch((cause: unknown) => {
    if (!(cause instanceof GeodeltaError)) throw cause;
    throw misuse('bad-config.encoding', { cause: cause.problems[0]?.message }, { file });
  });
}

export async function loadConfig(file: string): Promise<Config> {
  const bytes = await readFile(file).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code !== 'ENOENT' && cause.code !== 'ENOTDIR') throw cause;
    throw misuse('no-home.missing', {}, { file });
  });
  const source = isAscii(bytes) && !bytes.includes(0) ? bytes.toString() : await decoded(file);
  const config = parseConfig(source, file);
  const partners = new Map(config.partners);
  for (const [name, agreement] of partners) {
    if (agreement.polygonFile === undefined) continue;
    const { readArea } = await import('../view/area.js');
    const polygon = await readArea(resolve(dirname(file), agreement.polygonFile), config.crs).catch(
      (cause: unknown) => {
        throw cause instanceof GeodeltaError
          ? misuse('bad-config.polygon', { partner: name, cause: cause.message }, { file })
          : cause;
      },
    );
    partners.set(name, { ...agreement, terms: { ...agreement.terms, polygon } });
  }
  const store = process.env[STORE_VARIABLE] || undefined;
  if (store && !isStoreUrl(store))
    throw misuse('bad-config.store-variable', { variable: STORE_VARIABLE, rule: STORE_FORM });
  return { ...config, partners, store: store ?? config.store };
}
