import { misuse } from '../../model/problem.js';
import type { StoreReader } from '../../store/store.js';
import { FIRST_FORMAT } from '../base/formats.js';
import { systemOf } from '../crs/systems.js';
import type { HubContext } from './context.js';
import { origin } from './tables.js';

export async function sourceFormat(reader: StoreReader): Promise<string> {
  return (await origin.get(reader, ''))?.format ?? FIRST_FORMAT;
}

export async function crsOf(context: HubContext, reader: StoreReader): Promise<string | undefined> {
  const [configured, stored] = [context.config.crs, (await origin.get(reader, ''))?.crs];
  if (configured && stored && configured !== stored && systemOf(stored)) {
    throw misuse('bad-config.crs', { configured, stored }, { file: context.home.config });
  }
  return configured ?? stored;
}
