import type { Feature } from '../../model/feature.js';
import { lookup, type Named } from '../../model/json.js';

const KEY_NOTE = 'gas:key';
export const USUAL_KEY = 'ID';

const byName = (a: readonly [string, string], b: readonly [string, string]): number => (a[0] < b[0] ? -1 : 1);

function joinValues(values: readonly string[]): string {
  return values.map((value) => value.replace(/[\\|]/g, '\\$&')).join('|');
}

function splitValues(id: string): string[] {
  const values = [''];
  for (let i = 0; i < id.length; i++) {
    if (id[i] === '|') values.push('');
    else values[values.length - 1] += id.charAt(id[i] === '\\' ? ++i : i);
  }
  return values;
}

/** Sorted by name, because the order of the keys in a record is no change. */
export function idOf(keys: Named<string>): string {
  if (keys.length === 1 && keys[0]) return keys[0][1];
  return joinValues(keys.toSorted(byName).map(([, value]) => value));
}

export function keyNotes(keys: Named<string>): Feature['notes'] {
  return keys.length === 1 && keys[0]?.[0] === USUAL_KEY ? undefined : [[KEY_NOTE, keys.map(([name]) => name)]];
}

/** The inverse of `idOf`. An ID that no longer fits its key names is written whole, so that it reads back the same. */
export function keysOf({ id, notes }: Feature): Named<string> {
  const note = lookup(notes, KEY_NOTE);
  if (!Array.isArray(note)) return [[USUAL_KEY, id]];
  const names = note.map(String);
  const values = names.length === 1 ? [id] : splitValues(id);
  const sorted = names.toSorted();
  const keys: Named<string> = names.map((name) => [name, values[sorted.indexOf(name)] ?? '']);
  const fits = keys.length > 0 && keys.every(([, value]) => value.trim() !== '') && idOf(keys) === id;
  return fits ? keys : [[USUAL_KEY, id]];
}
