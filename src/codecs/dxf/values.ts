/**
 * A property may stand in several places: in the extended data of each of its feature's entities, in a block attribute,
 * and in the name of a layer. The draughtsman changes one of them, and the others keep the old value. To tell which is
 * the edit, each entity has a short checksum of everything that it said when we wrote it.
 */
import { crc32 } from 'node:zlib';
import { type Value, valuesOf } from '../../model/feature.js';
import { lookup, type Named } from '../../model/json.js';
import { inPieces } from './escapes.js';

/** What an entity says about one property. */
export interface Statement {
  readonly name: string;
  readonly value: Value;
  /** The entity did not say this when it was written. */
  readonly isEdit: boolean;
}

/** A `name` of null stands for the kind that the entity's look gives. */
export function checksumOf(name: string | null, value: Value): string {
  return crc32(JSON.stringify([name, value])).toString(36);
}

/** A value as a block attribute shows it: on one line, and cut off if it is too long. */
export function shownValue(value: Value): string {
  const line = valuesOf(value)
    .join('; ')
    .replace(/[\p{Cc}\p{Cs}]/gu, ' ');
  const [start, more] = inPieces(line);
  return more === undefined ? line : `${start}…`;
}

/**
 * @param stored The properties in the extended data.
 * @param shown The values of block attributes, followed by those that the conventions give.
 * @param sent The checksums. Undefined for an entity that we did not write.
 */
export function statementsOf(
  stored: Named<Value>,
  shown: Named<string>,
  sent: ReadonlySet<string> | undefined,
): Statement[] {
  const isEdit = (name: string, value: Value): boolean => !sent?.has(checksumOf(name, value));
  const statements = stored.map(([name, value]) => ({
    name,
    value,
    isEdit: sent !== undefined && isEdit(name, value),
  }));
  for (const [name, value] of shown) {
    // An attribute that is still empty says nothing, and one that has been emptied clears the property.
    const saysSomething = value !== '' || lookup(stored, name) !== undefined;
    if (saysSomething && isEdit(name, value)) statements.push({ name, value, isEdit: true });
  }
  return statements;
}

/** The properties of a feature. `clash` is called for one that has been given two different new values. */
export function propertiesFrom(
  statements: readonly Statement[],
  clash: (name: string, one: string, other: string) => void,
): Named<Value> {
  const chosen = new Map<string, Statement>();
  for (const next of statements) {
    const old = chosen.get(next.name);
    if (!old || (next.isEdit && !old.isEdit)) chosen.set(next.name, next);
    else if (next.isEdit && JSON.stringify(next.value) !== JSON.stringify(old.value)) {
      clash(next.name, shownValue(old.value), shownValue(next.value));
    }
  }
  const properties: [string, Value][] = [];
  for (const { name, value } of chosen.values()) properties.push([name, value]);
  return properties;
}
